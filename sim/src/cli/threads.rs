//! The threads that sweeps and checks run on.

use crate::console::Failure;

const MOST_THREADS: usize = 1024;
/// As the main thread has, since they compile shaders too.
const STACK_BYTES: usize = 8 << 20;

/// A count of 0 means one for each core.
pub fn start(count: usize) -> Result<(), Failure> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(count.min(MOST_THREADS)).stack_size(STACK_BYTES);
    pool.build_global().map_err(|cause| Failure::new(format!("cannot start the threads: {cause}"), "ask for fewer"))
}
