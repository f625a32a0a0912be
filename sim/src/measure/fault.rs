//! Accesses that miss their resource.

/// What Direct3D says of an access that misses its resource.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum FaultKind {
    /// A load past the end gave zero, as it is defined to.
    ZeroLoaded,
    DroppedWrite,
    /// An atomic was dropped, and its result is undefined.
    DroppedAtomic,
    UndefinedValue,
    /// The resource is not given, and so acts as a null descriptor does.
    Unbound,
    UndefinedBuffer,
    UndefinedSharedMemory,
}

#[derive(Debug, Clone)]
pub struct Fault {
    pub count: u64,
    /// These two are of the first case.
    pub thread: u64,
    pub cause: BadAddress,
}

/// What was wrong with an address. Offsets and strides are in bytes.
#[derive(Debug, Clone, Copy)]
pub enum BadAddress {
    Misaligned { offset: u32, bytes: u32 },
    NoResource { element: u32 },
    PastTheStride { offset: u32, stride: u32 },
    PastTheElements { index: u32, elements: u32 },
    PastTheBytes { offset: u32, bytes: u64 },
    Outside { element: [u32; 3], extent: [u32; 3] },
}
