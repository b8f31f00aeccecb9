//! Keeps a forked child from holding its parent's ports, locks and sockets.
//!
//! A child inherits every descriptor. If the parent were then killed, the port would stay locked, and a service would
//! go on with the parent's calls. So in the child, each descriptor that is registered here becomes `/dev/null`.

use std::mem::ManuallyDrop;
use std::ops::{Deref, DerefMut};

/// A file or a socket that only the process which opened it can use.
pub(crate) struct NotInherited<T: registry::Descriptor> {
    inner: ManuallyDrop<T>,
    process: u32,
}

impl<T: registry::Descriptor> NotInherited<T> {
    pub fn new(inner: T) -> Self {
        registry::set(&inner, true);
        Self { inner: ManuallyDrop::new(inner), process: std::process::id() }
    }

    /// Whether this is a forked child's copy, which must not be used.
    pub fn is_inherited(&self) -> bool {
        self.process != std::process::id()
    }
}

impl<T: registry::Descriptor> Deref for NotInherited<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.inner
    }
}

impl<T: registry::Descriptor> DerefMut for NotInherited<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.inner
    }
}

/// A child closes nothing. A daemon closes all that it inherits, so the number may be one of its own files by now.
impl<T: registry::Descriptor> Drop for NotInherited<T> {
    #[allow(unsafe_code, reason = "a field cannot be moved out in `drop`")]
    fn drop(&mut self) {
        if !self.is_inherited() {
            registry::set(&*self.inner, false);
            // SAFETY: it is not used again.
            unsafe { ManuallyDrop::drop(&mut self.inner) }
        }
    }
}

#[cfg(not(unix))]
mod registry {
    pub trait Descriptor {}

    impl<T> Descriptor for T {}

    pub fn set(_: &impl Descriptor, _is_registered: bool) {}
}

#[cfg(unix)]
mod registry {
    pub use std::os::fd::AsRawFd as Descriptor;
    use std::sync::Once;
    use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

    /// Indexed by descriptor. The child's handler can take no lock, since another thread may have held it at the fork.
    static IS_REGISTERED: [AtomicBool; 1 << 14] = [const { AtomicBool::new(false) }; _];

    #[allow(unsafe_code, reason = "no safe wrapper installs a fork handler")]
    pub fn set(descriptor: &impl Descriptor, is_registered: bool) {
        static INSTALL: Once = Once::new();
        // SAFETY: the handler is a plain function, and does only what is allowed after a fork.
        INSTALL.call_once(|| _ = unsafe { libc::pthread_atfork(None, None, Some(replace_descriptors)) });
        if let Some(flag) = usize::try_from(descriptor.as_raw_fd()).ok().and_then(|index| IS_REGISTERED.get(index)) {
            flag.store(is_registered, SeqCst);
        }
    }

    /// The child begins with nothing registered, since it may close these numbers and use them again.
    #[allow(unsafe_code, reason = "the descriptors are known only by their numbers")]
    extern "C" fn replace_descriptors() {
        // SAFETY: these calls are async-signal-safe, and each registered descriptor is open.
        unsafe {
            let null = libc::open(c"/dev/null".as_ptr(), libc::O_RDWR | libc::O_CLOEXEC);
            for (descriptor, flag) in (0..).zip(&IS_REGISTERED) {
                if flag.load(SeqCst) {
                    flag.store(false, SeqCst);
                    libc::dup2(null, descriptor);
                    libc::fcntl(descriptor, libc::F_SETFD, libc::FD_CLOEXEC);
                }
            }
            libc::close(null);
        }
    }
}
