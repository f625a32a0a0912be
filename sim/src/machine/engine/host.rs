//! What makes the simulation quick on the computer that runs it. Nothing here can change a result.

/// Asks the host's cache for the line in which a value starts. The state of a whole GPU does not fit there, so a system
/// asks for what the next request will need while it serves this one.
pub fn prefetch<T>(value: &T) {
    prefetch_index::prefetch_index(std::slice::from_ref(value), 0);
}
