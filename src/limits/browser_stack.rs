//! The stack in a browser, which is really two: the module's own, and the engine's.
//!
//! The engine's is small and cannot be measured, so its use is judged by the module's. With
//! JavaScript Promise Integration, a call can be given a new one. Without, it is probed.

use std::cell::Cell;
use std::hint::black_box;
use std::mem::MaybeUninit;

use wasm_bindgen::prelude::{JsValue, wasm_bindgen};

use super::{Limited, RED_ZONE, SEGMENT, Stop};
use crate::limits::Limit;

/// How far the module's stack may go on the strength of one probe.
const PROBED: usize = 2 << 10;

// A promising call that never suspends has ended by the time that it returns. Firefox takes half
// a millisecond to make a function promising, and a wide form may switch for each of its parts.
#[wasm_bindgen(inline_js = "
    const descend = (calls) => (calls > 0 ? 1 + descend(calls - 1) : 0);
    export function hasRoom() { try { return descend(600) > 0; } catch { return false; } }
    export function canSwitch() { return 'promising' in WebAssembly; }
    let goOn;
    export function onNewStack(exports) { (goOn ??= WebAssembly.promising(exports.simpl_go_on))(); }
")]
extern "C" {
    #[wasm_bindgen(js_name = hasRoom)]
    fn has_room() -> bool;
    #[wasm_bindgen(js_name = canSwitch)]
    fn can_switch() -> bool;
    #[wasm_bindgen(js_name = onNewStack)]
    fn on_new_stack(exports: JsValue);
}

// A closure that went through JavaScript would run on the old stack again.
scoped_tls_hkt::scoped_thread_local!(static mut WAITING: for<'a> &'a mut (dyn FnMut() + 'a));

#[wasm_bindgen]
pub fn simpl_go_on() {
    WAITING.with(|call| call());
}

/// The module's own stack lies first in its memory, and grows down to 0.
#[inline(always)]
fn position() -> usize {
    // So that each level uses at least a twelfth as much of this stack as of the engine's.
    let ballast = MaybeUninit::<[u8; 64]>::uninit();
    black_box(&raw const ballast).addr()
}

pub struct Stack {
    floor: Cell<usize>,
}

impl Stack {
    pub fn from_here() -> Self {
        Self { floor: Cell::new(position().saturating_sub(4 * PROBED)) }
    }

    #[inline]
    pub fn is_tight(&self) -> bool {
        position() < self.floor.get()
    }

    pub fn on_new_segment<T>(&self, call: impl FnOnce() -> T) -> Limited<T> {
        if position() < RED_ZONE || !has_room() {
            return Err(Stop::limit(
                Limit::Nesting,
                "the program passes the nesting limit of this browser's stack",
            ));
        }
        let (mut call, mut result) = (Some(call), None);
        self.extend(&mut || result = call.take().map(|call| call()));
        Ok(result.expect("only a trap cuts a call short"))
    }

    fn extend(&self, call: &mut dyn FnMut()) {
        let outer = self.floor.get();
        if can_switch() {
            self.floor.set(position() - SEGMENT);
            WAITING.set(call, || on_new_stack(wasm_bindgen::exports()));
        } else {
            self.floor.set(position() - PROBED);
            call();
        }
        self.floor.set(outer);
    }
}
