//! Column stops: `~t` marks where padding goes, and `~|` and `~+` say how much of it there is.

use crate::text::streams::Position;

pub(super) struct Columns {
    /// The position after the first `counted` bytes of the output.
    position: Position,
    counted: usize,
    last_stop: usize,
    /// The offset and the character of each `~t` since the last stop.
    fills: Vec<(usize, char)>,
}

impl Columns {
    pub fn new(column: u64) -> Columns {
        Columns {
            position: Position { column, ..Position::START },
            counted: 0,
            last_stop: 0,
            fills: Vec::new(),
        }
    }

    /// The column at the end of `out`.
    pub fn current(&mut self, out: &str) -> usize {
        self.position.pass_text(&out[self.counted..]);
        self.counted = out.len();
        self.position.column as usize
    }

    pub fn fill(&mut self, out: &str, c: char) {
        self.fills.push((out.len(), c));
    }

    /// The column `width` past the last stop.
    pub fn after_last_stop(&self, width: usize) -> usize {
        self.last_stop.saturating_add(width)
    }

    /// Pads up to `column`. Text that is already past it pushes the stop along.
    pub fn stop_at(&mut self, out: &mut String, column: Option<usize>) {
        let current = self.current(out);
        let padding = column.map_or(0, |column| column.saturating_sub(current));
        if self.fills.is_empty() {
            self.fill(out, ' ');
        }
        let (share, extra) = (padding / self.fills.len(), padding % self.fills.len());
        let (middle, last) = (self.fills.len() / 2, self.fills.len() - 1);
        // From the right, so that the offsets stay true. What does not divide goes from the middle outwards.
        for (index, (offset, c)) in self.fills.drain(..).enumerate().rev() {
            let rank =
                if index > middle { 2 * (index - middle) - 1 } else { (2 * (middle - index)).min(last) };
            let after = out.split_off(offset);
            out.extend(std::iter::repeat_n(c, share + usize::from(rank < extra)));
            out.push_str(&after);
        }
        self.last_stop = current + padding;
        (self.position.column, self.counted) = (self.last_stop as u64, out.len());
    }
}
