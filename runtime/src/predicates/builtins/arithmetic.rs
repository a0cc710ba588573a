//! Evaluation and arithmetic comparison (ISO 8.6, 8.7), for when they are called as terms.

use std::cmp::Ordering;

builtins! {
    /// Unifies a term with the value of an expression. ISO 8.6.1.
    "is"/2 => |m, [result, expression]| {
        let value = m.evaluate(expression)?;
        let value = m.number(value);
        Ok(m.unify(result, value))
    };
    /// The values are equal. ISO 8.7.1.
    "=:="/2 => |m, [left, right]| Ok(m.compare_values(left, right)? == Some(Ordering::Equal));
    /// The values are not equal. ISO 8.7.1.
    "=\\="/2 => |m, [left, right]| Ok(m.compare_values(left, right)? != Some(Ordering::Equal));
    /// The first value is less. ISO 8.7.1.
    "<"/2 => |m, [left, right]| Ok(m.compare_values(left, right)?.is_some_and(Ordering::is_lt));
    /// The first value is greater. ISO 8.7.1.
    ">"/2 => |m, [left, right]| Ok(m.compare_values(left, right)?.is_some_and(Ordering::is_gt));
    /// The first value is less or equal. ISO 8.7.1.
    "=<"/2 => |m, [left, right]| Ok(m.compare_values(left, right)?.is_some_and(Ordering::is_le));
    /// The first value is greater or equal. ISO 8.7.1.
    ">="/2 => |m, [left, right]| Ok(m.compare_values(left, right)?.is_some_and(Ordering::is_ge));
}
