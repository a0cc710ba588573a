//! What a constraint solver needs of the machine.

use super::{Context, Term};

impl<'m> Context<'m> {
    /// Binds an attributed variable without waking it. Any other term is unified as usual.
    #[inline]
    pub(crate) fn bind_quietly(&mut self, variable: Term<'m>, value: Term<'m>) -> bool {
        if !variable.is_attributed() || value.is_var() {
            return self.unify(variable, value);
        }
        // SAFETY: invariant "branded"; the variable is unbound, and the value is not a variable.
        unsafe { self.machine.assign(variable.address(), value.cell()) };
        true
    }

    /// Counts native work as inferences.
    #[inline]
    pub(crate) fn spend(&mut self, inferences: usize) {
        // The fuel counts in 30 bits.
        self.machine.burn(inferences.min(1 << 20) as i64);
    }

    /// Whether a built-in that has run for long may go on. If not, it should return, and the next safe point
    /// will act on the limit that has been reached.
    pub(crate) fn may_go_on(&mut self) -> bool {
        self.machine.settle_overdraft()
    }
}
