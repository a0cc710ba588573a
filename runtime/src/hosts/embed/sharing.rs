//! Closures in the copies of an engine. A closure cannot be cloned, so all the copies take turns at the one.

use std::cell::RefCell;
use std::sync::{Arc, Mutex, PoisonError};

use super::closure::PredicateError;
use super::foreign::{Body, Closure, Function};

pub(super) type Maker = Arc<dyn Fn() -> Body + Send + Sync>;
type Fallible<T> = Function<Result<T, PredicateError>>;

thread_local! {
    /// The addresses of the shared closures that this thread is inside.
    static ENTERED: RefCell<Vec<usize>> = const { RefCell::new(Vec::new()) };
}

struct Entry;

impl Drop for Entry {
    fn drop(&mut self) {
        ENTERED.with_borrow_mut(Vec::pop);
    }
}

fn in_turns<T: 'static>(function: Fallible<T>, body: fn(Fallible<T>) -> Body) -> Maker {
    let function = Arc::new(Mutex::new(function));
    Arc::new(move || {
        let function = function.clone();
        body(Box::new(move |inputs, loan| {
            let address = Arc::as_ptr(&function).addr();
            // Waiting for its own turn to end would take for ever.
            if ENTERED.with_borrow(|entered| entered.contains(&address)) {
                return Err("a closure that engines share has called itself".into());
            }
            ENTERED.with_borrow_mut(|entered| entered.push(address));
            let _entry = Entry;
            function.lock().unwrap_or_else(PoisonError::into_inner)(inputs, loan)
        }))
    })
}

impl Closure {
    /// A way to make this closure for another engine.
    pub(super) fn share(&mut self) -> impl Fn() -> Closure + Send + Sync + use<> {
        let again = self.again.clone().unwrap_or_else(|| {
            match std::mem::replace(&mut self.body, Body::Once(Box::new(|_, _| Ok(None)))) {
                Body::Once(function) => in_turns(function, Body::Once),
                Body::Rows(function) => in_turns(function, Body::Rows),
                Body::Many(function) => in_turns(function, Body::Many),
            }
        });
        (self.body, self.again) = (again(), Some(again.clone()));
        let (name, inputs, outputs) = (self.name.clone(), self.inputs, self.outputs);
        move || Closure { name: name.clone(), inputs, outputs, body: again(), again: Some(again.clone()) }
    }
}
