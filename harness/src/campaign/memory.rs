//! Keeps the GNU allocator from holding on to what a large case has freed. A later one would come
//! on top of that, and the peak would rise for hours.

/// Blocks of this size go back to the system as they are freed, and so does a free end of a heap.
#[cfg(all(feature = "cli", target_os = "linux", target_env = "gnu"))]
const LARGE: libc::c_int = 4 << 20;

/// Left alone, the allocator raises both limits with each large block, to 32 and 64 MB a thread.
/// This holds for the whole process, so only the command may call it.
#[cfg(feature = "cli")]
pub(crate) fn fix_limits() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: the calls take no pointer.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, LARGE);
        libc::mallopt(libc::M_TRIM_THRESHOLD, LARGE);
    }
}

/// Gives back the free pages in the middle of each heap.
pub(super) fn give_back() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: the call takes no pointer, and frees only what is free already.
    unsafe {
        libc::malloc_trim(0);
    }
}
