//! The operators of modules other than `user`, each of which also sees those of `user`.

use std::collections::BTreeMap;

use super::{Operators, Specifier};

#[derive(Clone, Default)]
pub struct LocalOperators {
    modules: BTreeMap<String, Scope>,
    bytes: usize,
}

#[derive(Default, Clone)]
struct Scope {
    declared: Vec<(String, u16, Specifier)>,
    /// A table of `user`, and the same with `declared`.
    merged: Option<(Operators, Operators)>,
}

impl LocalOperators {
    /// The declaration must have passed [`Operators::check`].
    pub fn define(&mut self, module: &str, name: &str, priority: u16, specifier: Specifier) {
        let scope = self.modules.entry(module.to_owned()).or_default();
        scope.merged = None;
        match scope.declared.iter_mut().find(|old| old.0 == name && old.2.fixity() == specifier.fixity()) {
            Some(old) => (old.1, old.2) = (priority, specifier),
            None => {
                scope.declared.push((name.to_owned(), priority, specifier));
                self.bytes += module.len() + name.len() + size_of::<Scope>();
            }
        }
    }

    /// The table that `module` reads with.
    pub fn table(&mut self, module: &str, user: &Operators) -> Operators {
        let Some(scope) = self.modules.get_mut(module) else { return user.clone() };
        scope.merged.take_if(|(base, _)| !base.is_copy_of(user));
        let merge = || {
            let mut merged = user.clone();
            for (name, priority, specifier) in &scope.declared {
                _ = merged.define(name, *priority, *specifier, false);
            }
            (user.clone(), merged)
        };
        scope.merged.get_or_insert_with(merge).1.clone()
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }
}
