//! Predicates that a program asks of its host, and the host that is lent to an engine for one call.

use std::marker::PhantomData;
use std::ptr::NonNull;

use super::closure::PredicateError;
use super::engine::Engine;
use super::error::Error;
use super::foreign::Closures;
use super::term::Term;

/// A predicate with a `host` mode line.
pub struct HostPredicate {
    pub name: &'static str,
    pub inputs: usize,
    pub outputs: usize,
    pub is_nondet: bool,
}

/// The outputs of each answer.
pub type Rows = Result<Vec<Vec<Term>>, PredicateError>;

/// A borrowed host, and the function that calls its predicate of a given number.
pub struct Lent<'h>(Erased, PhantomData<&'h mut ()>);

#[derive(Clone, Copy)]
pub(super) struct Erased {
    host: NonNull<()>,
    dispatch: unsafe fn(NonNull<()>, usize, &[Term]) -> Rows,
}

// SAFETY: this stands for a `&mut H`, and `Lent::new` asks that `H` be `Send`.
unsafe impl Send for Erased {}

impl<'h> Lent<'h> {
    pub fn new<H: Send>(host: &'h mut H, dispatch: fn(&mut H, usize, &[Term]) -> Rows) -> Self {
        // SAFETY: `&mut H` and `NonNull<()>` are passed alike, and the function is only ever given `host`.
        let dispatch = unsafe {
            std::mem::transmute::<
                fn(&mut H, usize, &[Term]) -> Rows,
                unsafe fn(NonNull<()>, usize, &[Term]) -> Rows,
            >(dispatch)
        };
        Self(Erased { host: NonNull::from(host).cast(), dispatch }, PhantomData)
    }
}

/// The host, while an engine has it. Invariant "lent host": it is there only inside `lending`.
#[derive(Default)]
pub(super) struct Loan(Option<Erased>);

impl Loan {
    /// With no host this is an error, and never a failure, which a negation would turn into success.
    pub fn call(&mut self, predicate: &HostPredicate, number: usize, inputs: &[Term]) -> Rows {
        let Some(Erased { host, dispatch }) = self.0 else {
            let indicator = [Term::atom(predicate.name), (predicate.inputs + predicate.outputs).into()];
            let culprit = [Term::atom("host_predicate"), Term::compound("/", indicator)];
            return Err(Error::formal("existence_error", culprit).into());
        };
        // SAFETY: invariant "lent host": `lending` holds the only borrow of the host.
        unsafe { dispatch(host, number, inputs) }
    }
}

/// Has the engine call `host` during `work`, which must not move the engine or hand it to the user's code.
pub(super) fn lending<T>(
    engine: &mut Engine,
    host: &mut Option<Lent>,
    work: impl FnOnce(&mut Engine) -> T,
) -> T {
    struct Returning<'e>(&'e mut Engine);

    impl Drop for Returning<'_> {
        fn drop(&mut self) {
            Closures::of(&mut self.0.machine.world).loan.0 = None;
        }
    }

    let Some(host) = host else { return work(engine) };
    Closures::of(&mut engine.machine.world).loan.0 = Some(host.0);
    let returning = Returning(engine);
    work(&mut *returning.0)
}
