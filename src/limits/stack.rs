//! More Rust stack, a segment at a time.
//!
//! A `corosensei` segment can be refused without an abort, and used again. `stacker` offers
//! neither, but serves the processors that `corosensei` does not.

pub use platform::Stack;

pub const SEGMENT: usize = 1 << 20;
/// What one level of a recursion may use, with all that it calls, in a debug build.
const RED_ZONE: usize = 128 << 10;

#[cfg(any(target_arch = "x86_64", all(unix, target_arch = "aarch64")))]
mod platform {
    use std::cell::Cell;

    use corosensei::stack::{DefaultStack, Stack as _};

    use super::{RED_ZONE, SEGMENT};

    /// How deep a recursion goes on the caller's stack, which may be small or unable to grow.
    const NATIVE: usize = 24 << 10;

    thread_local! {
        /// Work that crosses the end of a segment again and again must not map one each time.
        static SPARE: Cell<Option<DefaultStack>> = const { Cell::new(None) };
    }

    pub struct Stack {
        /// The address below which no further level starts.
        floor: Cell<usize>,
    }

    impl Stack {
        pub fn from_here() -> Self {
            Self { floor: Cell::new(psm::stack_pointer().addr().saturating_sub(NATIVE)) }
        }

        #[inline]
        pub fn is_tight(&self) -> bool {
            psm::stack_pointer().addr() < self.floor.get()
        }

        /// `None` if the system refuses the segment.
        pub fn on_new_segment<T>(&self, call: impl FnOnce() -> T) -> Option<T> {
            let mut segment = SPARE.take().or_else(|| DefaultStack::new(SEGMENT).ok())?;
            let outer = self.floor.replace(segment.limit().get() + RED_ZONE);
            let result = corosensei::on_stack(&mut segment, call);
            self.floor.set(outer);
            SPARE.set(Some(segment));
            Some(result)
        }
    }
}

#[cfg(not(any(target_arch = "x86_64", all(unix, target_arch = "aarch64"))))]
mod platform {
    use super::{RED_ZONE, SEGMENT};

    pub struct Stack;

    impl Stack {
        pub fn from_here() -> Self {
            Self
        }

        pub fn is_tight(&self) -> bool {
            stacker::remaining_stack().is_none_or(|left| left < RED_ZONE)
        }

        pub fn on_new_segment<T>(&self, call: impl FnOnce() -> T) -> Option<T> {
            Some(stacker::grow(SEGMENT, call))
        }
    }
}

#[cfg(all(test, target_arch = "x86_64"))]
mod tests {
    use super::Stack;

    #[test]
    fn a_segment_is_used_again() {
        let stack = Stack::from_here();
        let place = || stack.on_new_segment(|| psm::stack_pointer().addr());
        let first = place();
        // Had the segment been given back, this would be mapped in its place.
        let _other = corosensei::stack::DefaultStack::new(super::SEGMENT);
        assert_eq!(place(), first);
    }
}
