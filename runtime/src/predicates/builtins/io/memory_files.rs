//! The bytes of memory files, for `library(memfile)`.

use rustc_hash::FxHashMap;

use super::access::{on_behalf_of, stream_term};
use crate::engine::machine::{Context, Outcome, Part, SavedPart, Term};
use crate::text::platform;
use crate::text::streams::{Channel, Mode, Stream, StreamId};

builtins! {
    "$new_memory_file"/1 => |m, [handle]| {
        let all = m.part::<MemoryFiles>();
        all.count += 1;
        all.files.insert(all.count, File::default());
        let number = all.count as i64;
        let number = m.int(number);
        let made = m.structure("$memory_file", &[number]);
        Ok(m.unify(handle, made))
    };
    "$free_memory_file"/1 => |m, [handle]| {
        take(m, handle)?.stream.and_then(|id| m.streams.remove(id));
        Ok(true)
    };
    // Its stream stays open.
    "$forget_memory_file"/1 => |m, [handle]| take(m, handle).map(|_| true);
    "$open_memory_file"/3 => |m, operands| on_behalf_of(m, ("open_memory_file", 4), |m| open(m, operands));
}

#[derive(Clone, Default)]
struct File {
    bytes: Vec<u8>,
    /// The stream that last opened it.
    stream: Option<StreamId>,
}

#[derive(Clone, Default)]
struct MemoryFiles {
    files: FxHashMap<usize, File>,
    /// The file of each stream that is open for writing.
    writers: FxHashMap<u64, usize>,
    count: usize,
    bytes: usize,
}

impl Part for MemoryFiles {
    fn save(&mut self) -> Option<SavedPart> {
        SavedPart::cloning(MemoryFiles { writers: FxHashMap::default(), ..self.clone() })
    }

    fn bytes(&self) -> usize {
        self.bytes + self.files.len() * 2 * size_of::<File>()
    }
}

fn number_of<'m>(m: &mut Context<'m>, handle: Term<'m>) -> Outcome<'m, usize> {
    let name = m.intern("$memory_file");
    let number = handle.args_of(name).and_then(|[number]| number.as_int());
    let number = platform::size(number.ok_or_else(|| m.not_a("memory_file", handle))?).unwrap_or(usize::MAX);
    let exists = m.part::<MemoryFiles>().files.contains_key(&number);
    if exists { Ok(number) } else { Err(m.existence_error("memory_file", handle)) }
}

fn take<'m>(m: &mut Context<'m>, handle: Term<'m>) -> Outcome<'m, File> {
    let (number, all) = (number_of(m, handle)?, m.part::<MemoryFiles>());
    let file = all.files.remove(&number).unwrap_or_default();
    all.bytes -= file.bytes.len();
    Ok(file)
}

/// Opens a file to `read`, `write` or `append`. Only one stream at a time has it open.
fn open<'m>(m: &mut Context<'m>, [handle, mode, result]: [Term<'m>; 3]) -> Outcome<'m> {
    let (number, name) = (number_of(m, handle)?, m.expect_atom(mode)?);
    let mode = Mode::from_name(m.text(name)).ok_or_else(|| m.domain_error("io_mode", mode))?;
    if m.part::<MemoryFiles>().files[&number].stream.is_some_and(|id| m.streams.get(id).is_some()) {
        return Err(m.permission_error("open", "memory_file", handle));
    }
    let all = m.part::<MemoryFiles>();
    let bytes = &mut all.files.entry(number).or_default().bytes;
    if mode == Mode::Write {
        all.bytes -= std::mem::take(bytes).len();
    }
    let mut stream = if mode == Mode::Read { Stream::from_bytes(bytes.clone()) } else { Stream::in_memory() };
    stream.mode = mode;
    let id = m.streams.add(stream);
    let all = m.part::<MemoryFiles>();
    all.files.entry(number).or_default().stream = Some(id);
    all.writers.extend((mode != Mode::Read).then_some((id.0, number)));
    m.check_limits_soon();
    let term = stream_term(m, id);
    Ok(m.unify(result, term))
}

/// Adds to its file what was written to a stream that has been closed.
pub(super) fn keep(m: &mut Context<'_>, id: StreamId, mut stream: Stream) {
    if let Channel::Output(output) = &mut stream.channel
        && output.is_in_memory()
        && let all = m.part::<MemoryFiles>()
        && let Some(file) = all.writers.remove(&id.0).and_then(|number| all.files.get_mut(&number))
    {
        all.bytes += output.held();
        file.bytes.append(&mut output.take_bytes());
    }
}
