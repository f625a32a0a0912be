//! What makes the simulation quick on the computer that runs it. Nothing here can change a result.

use std::ops::Range;

use multiversion::multiversion;
use multiversion::target::target_cfg_f;

/// Asks for a value's first line in the host's cache. The state of a whole GPU does not fit there, so each phase asks
/// for what the next request will need while it serves this one.
#[inline(always)]
pub fn warm<T>(value: &T) {
    warm_item(std::slice::from_ref(value), 0);
}

/// The index may be past the end.
#[inline(always)]
pub fn warm_item<T>(items: &[T], index: usize) {
    prefetch_index::prefetch_index(items, index);
}

/// Gives the commonest range of lanes code of its own, in which a loop over them is a few vector instructions.
#[inline(always)]
pub fn unrolled<R>(lanes: Range<usize>, work: impl FnOnce(Range<usize>) -> R) -> R {
    if lanes == (0..32) { work(0..32) } else { work(lanes) }
}

/// Runs code with the vector and bit instructions that the host turns out to have. Only what is inlined into `work`
/// gains, which is why the machine's hot functions are marked to be.
#[inline(always)]
pub fn tuned<R>(work: impl FnOnce() -> R) -> R {
    // To pass it by value would copy it in wide loads, which wait for every earlier store.
    choose(&mut Some(work))
}

#[inline]
#[multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt+popcnt"))]
fn choose<R, F: FnOnce() -> R>(work: &mut Option<F>) -> R {
    if target_cfg_f!(target_feature = "avx2") { run(work) } else { run_apart(work) }
}

#[inline(always)]
fn run<R>(work: &mut Option<impl FnOnce() -> R>) -> R {
    work.take().expect("it is run once")()
}

/// Keeps the plain version out of the code that chooses, which can then be inlined.
#[inline(never)]
fn run_apart<R>(work: &mut Option<impl FnOnce() -> R>) -> R {
    run(work)
}
