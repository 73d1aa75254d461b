//! What generated code uses to take values off their stacks.

mod tracer;
mod walk;

pub use tracer::{Tracer, Way};
pub use walk::{Walk, span_of};

use alloc::vec::{Drain, Vec};

/// A value that the table has shown to be there.
#[inline(always)]
pub fn present<T>(value: Option<T>) -> T {
    match value {
        Some(value) => value,
        None => missing(),
    }
}

#[cold]
#[inline(never)]
fn missing() -> ! {
    unreachable!("each symbol on the stack has its value")
}

/// Adds a value. Unlike [`Vec::push`] it lends the stack to no call, so that its length can stay in a register.
#[inline(always)]
pub fn push<T>(stack: &mut Vec<T>, value: T) {
    if stack.len() == stack.capacity() {
        *stack = grown(core::mem::take(stack));
        if stack.len() == stack.capacity() {
            missing();
        }
    }
    stack.push(value);
}

#[cold]
#[inline(never)]
fn grown<T>(mut stack: Vec<T>) -> Vec<T> {
    stack.reserve(16);
    stack
}

/// The top value.
#[inline(always)]
pub fn pop<T>(stack: &mut Vec<T>) -> T {
    match stack.pop() {
        Some(value) => value,
        None => missing(),
    }
}

/// The top `count` values, the lowest first.
#[inline(always)]
pub fn drain<T>(stack: &mut Vec<T>, count: usize) -> Drain<'_, T> {
    stack.drain(stack.len() - count..)
}

/// The top `count` values, in one allocation of their own.
#[inline(always)]
pub fn list<T>(stack: &mut Vec<T>, count: usize) -> Vec<T> {
    stack.split_off(stack.len() - count)
}

/// The top `count` values, which stay where they are.
#[inline(always)]
pub fn peek<T>(stack: &[T], count: usize) -> core::slice::Iter<'_, T> {
    stack[stack.len() - count..].iter()
}

/// Moves the top value of `stack` to `input`, or back.
#[inline(always)]
pub fn transfer<T>(stack: &mut Vec<T>, input: &mut Vec<T>, to_input: bool) {
    let (from, to) = if to_input { (stack, input) } else { (input, stack) };
    push(to, pop(from));
}

/// How many rounds of `round` symbols each make a list of `length`, where the first round lacks the `separator`.
#[inline(always)]
pub fn rounds(length: usize, round: usize, separator: usize) -> usize {
    (length + separator) / round
}

/// Runs an action, in a closure that its `?` and `return` leave.
#[inline(always)]
pub fn run<T>(action: impl FnOnce() -> T) -> T {
    action()
}
