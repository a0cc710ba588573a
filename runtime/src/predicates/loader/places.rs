//! Where each rule was written. An engine keeps this only if it has a debugger.

use std::sync::Arc;

use super::{Loader, Place, Source};
use crate::engine::machine::{Atom, Context, Part, SavedPart};
use crate::text::syntax::{ReadOptions, Reader, Span, Tree};

#[derive(Clone)]
struct Rule {
    /// The generation in which the clause was added. They rise.
    born: u64,
    source: usize,
    span: Span,
    /// Read again when it is first asked for.
    tree: Option<Arc<Tree>>,
}

#[derive(Clone, Default)]
struct Places {
    sources: Vec<Arc<Source>>,
    rules: Vec<Rule>,
}

impl Part for Places {
    fn save(&mut self) -> Option<SavedPart> {
        SavedPart::cloning(self.clone())
    }

    fn bytes(&self) -> usize {
        size_of_val(&*self.rules)
    }
}

/// A rule as it was written.
#[derive(Clone)]
pub(crate) struct Written {
    pub source: Arc<Source>,
    pub span: Span,
    /// `None` if the operators have changed so that it no longer reads.
    pub tree: Option<Arc<Tree>>,
}

impl Loader<'_> {
    /// Notes the place of the clause that has just been added.
    pub(super) fn note_place(&mut self, place: Place) {
        let (born, text) = (self.database.generation, self.state().sources[place.source].text.clone());
        let known = self.world.part::<Places>().sources.iter().rposition(|it| Arc::ptr_eq(&it.text, &text));
        let new = known.is_none().then(|| Arc::new(self.state().sources[place.source].clone()));
        let Places { sources, rules } = self.world.part();
        sources.extend(new);
        rules.push(Rule { born, source: known.unwrap_or(sources.len() - 1), span: place.span, tree: None });
    }
}

/// The rule of a module that was added in the generation `born`, if it came from a text.
pub(crate) fn written_rule(m: &mut Context<'_>, module: Atom, born: u64) -> Option<Written> {
    let places = m.part::<Places>();
    let position = places.rules.binary_search_by_key(&born, |rule| rule.born).ok()?;
    let Rule { source, span, ref tree, .. } = places.rules[position];
    let (source, mut tree) = (places.sources[source].clone(), tree.clone());
    if tree.is_none() {
        let (name, options) = (m.text(module), m.flags.read_options());
        let options = ReadOptions { empty_parentheses: !m.flags.iso, ..options };
        let read = Reader::starting_at(&source.text, span.start).next_term(&m.operators_of(name), &options);
        tree = read.and_then(Result::ok).map(Arc::new);
        m.part::<Places>().rules[position].tree = tree.clone();
    }
    Some(Written { source, span, tree })
}
