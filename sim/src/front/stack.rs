//! Room for the compilers to recurse.

use crate::error::{Error, Result};

/// A compiler recurses as deeply as its limits allow, which is more than a caller's thread may have room for.
const STACK_BYTES: usize = 256 << 20;

pub fn on_a_deep_stack<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work);
        let thread = thread.map_err(|cause| Error::new(format!("cannot start the compiler: {cause}")))?;
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
