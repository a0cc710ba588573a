//! What a constraint solver needs of the machine.
