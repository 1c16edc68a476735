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

/// Gives back the free pages in the middle of each heap, if the process has grown since the last
/// time. Most are soon needed again, and each then costs a fault.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub(super) fn give_back() {
    use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

    const GROWTH_IN_KB: u64 = 8 << 10;
    static LAST_SIZE: AtomicU64 = AtomicU64::new(0);
    let resident = || -> Option<u64> {
        let status = std::fs::read_to_string("/proc/self/status").ok()?;
        status.split_once("VmRSS:")?.1.split_whitespace().next()?.parse().ok()
    };
    if resident().is_none_or(|size| size > LAST_SIZE.fetch_min(size, Relaxed) + GROWTH_IN_KB) {
        // SAFETY: the call takes no pointer, and frees only what is free already.
        unsafe { libc::malloc_trim(0) };
        LAST_SIZE.store(resident().unwrap_or(0), Relaxed);
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub(super) fn give_back() {}
