//! What stops a long computation: a deadline, or another thread.

use std::sync::Weak;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::text::platform::Instant;

/// The reasons to give up. By default there are none.
#[derive(Clone, Debug, Default)]
pub struct Watch {
    pub deadline: Option<Instant>,
    pub cancel: Option<Weak<AtomicBool>>,
}

/// A computation gave up. Whoever made its [`Watch`] knows why.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interrupted;

impl Watch {
    /// Whether nothing can interrupt, so that work need not be cut into pieces.
    #[inline]
    pub fn is_idle(&self) -> bool {
        self.deadline.is_none() && self.cancel.is_none()
    }

    pub fn check(&self) -> Result<(), Interrupted> {
        let flag = self.cancel.as_ref().and_then(Weak::upgrade);
        let is_due = flag.is_some_and(|flag| flag.load(Ordering::Relaxed))
            || self.deadline.is_some_and(|deadline| Instant::now() >= deadline);
        if is_due { Err(Interrupted) } else { Ok(()) }
    }
}
