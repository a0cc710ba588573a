//! The names of atoms and variables. The compile-time machine numbers the atoms.

use hornc_runtime::machine::{Atom, Machine};

use super::{Substitution, Term, Var};

pub struct Symbols {
    pub(crate) machine: Box<Machine>,
    /// Each variable's name in the source, or nothing.
    names: Vec<String>,
}

impl Symbols {
    pub fn new(machine: Box<Machine>) -> Symbols {
        Symbols { machine, names: Vec::new() }
    }

    pub fn atom(&mut self, text: &str) -> Atom {
        self.machine.with(|m| m.intern(text))
    }

    pub fn text(&self, atom: Atom) -> &str {
        self.machine.atom_text(atom)
    }

    pub fn is_library(&self, module: Atom) -> bool {
        self.machine.is_library(module)
    }

    pub fn term(&mut self, name: &str, args: impl IntoIterator<Item = Term>) -> Term {
        Term::new(self.atom(name), args)
    }

    pub fn new_var(&mut self, name: &str) -> Var {
        self.names.push(if name == "_" { String::new() } else { name.to_owned() });
        Var(self.names.len() as u32 - 1)
    }

    pub fn name(&self, var: Var) -> &str {
        &self.names[var.0 as usize]
    }

    /// A new variable of the same name.
    pub fn twin(&mut self, var: Var) -> Var {
        self.names.push(self.name(var).to_owned());
        Var(self.names.len() as u32 - 1)
    }

    /// Applies `substitution`, which gains a new variable for each that it lacks.
    pub fn rename(&mut self, term: &Term, substitution: &mut Substitution) -> Term {
        term.map_vars(&mut |var| substitution.entry(var).or_insert_with(|| Term::Var(self.twin(var))).clone())
    }
}
