//! More Rust stack, a segment at a time.
//!
//! A `corosensei` segment can be refused without an abort, and used again. `stacker` offers
//! neither, but serves the processors that `corosensei` does not. A browser needs a third way.

pub use platform::Stack;

use super::{Limited, Stop};

/// What a further segment costs.
pub const SEGMENT: usize =
    if cfg!(all(target_arch = "wasm32", target_os = "unknown")) { 24 << 10 } else { 1 << 20 };
/// What one level of a recursion may use, with all that it calls, in a debug build.
const RED_ZONE: usize = 128 << 10;

#[cfg(any(target_arch = "x86_64", all(unix, target_arch = "aarch64")))]
mod platform {
    use std::cell::Cell;

    use corosensei::stack::{DefaultStack, Stack as _};

    use super::{Limited, RED_ZONE, SEGMENT, Stop};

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

        pub fn on_new_segment<T>(&self, call: impl FnOnce() -> T) -> Limited<T> {
            let mut segment = SPARE
                .take()
                .or_else(|| DefaultStack::new(SEGMENT).ok())
                .ok_or_else(Stop::refused)?;
            let outer = self.floor.replace(segment.limit().get() + RED_ZONE);
            let result = corosensei::on_stack(&mut segment, call);
            self.floor.set(outer);
            SPARE.set(Some(segment));
            Ok(result)
        }
    }
}

#[cfg(not(any(
    target_arch = "x86_64",
    all(unix, target_arch = "aarch64"),
    all(target_arch = "wasm32", target_os = "unknown")
)))]
mod platform {
    use super::{Limited, RED_ZONE, SEGMENT, Stop};

    pub struct Stack;

    impl Stack {
        pub fn from_here() -> Self {
            Self
        }

        pub fn is_tight(&self) -> bool {
            stacker::remaining_stack().is_none_or(|left| left < RED_ZONE)
        }

        pub fn on_new_segment<T>(&self, call: impl FnOnce() -> T) -> Limited<T> {
            Ok(stacker::grow(SEGMENT, call))
        }
    }
}

#[cfg(all(target_arch = "wasm32", target_os = "unknown"))]
#[path = "browser_stack.rs"]
mod platform;

#[cfg(all(test, target_arch = "x86_64"))]
mod tests {
    use super::Stack;

    #[test]
    fn a_segment_is_used_again() {
        let stack = Stack::from_here();
        let place = || stack.on_new_segment(|| psm::stack_pointer().addr()).ok();
        let first = place();
        // Had the segment been given back, this would be mapped in its place.
        let _other = corosensei::stack::DefaultStack::new(super::SEGMENT);
        assert_eq!(place(), first);
    }
}
