//! Keeps a forked child from holding its parent's ports, locks and sockets.
//!
//! A child inherits every descriptor. If the parent were then killed, the port would stay locked, and a service would
//! go on with the parent's calls. So in the child, each descriptor that is registered here becomes `/dev/null`.

use rustix::fd::AsFd;

/// The process that made something. A forked child must not use it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Creator(u32);

impl Creator {
    pub fn this_process() -> Self {
        Self(std::process::id())
    }

    pub fn is_this_process(self) -> bool {
        self.0 == std::process::id()
    }
}

/// While this lives, a forked child does not inherit the descriptor. Drop it before the descriptor is closed.
pub(crate) struct CloseOnFork {
    #[cfg(unix)]
    descriptor: std::os::fd::RawFd,
}

#[cfg(not(unix))]
impl CloseOnFork {
    pub fn new(_: &impl AsFd) -> Self {
        Self {}
    }
}

#[cfg(unix)]
mod unix {
    use super::{AsFd, CloseOnFork};
    use std::os::fd::{AsRawFd, RawFd};
    use std::sync::Once;
    use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

    /// Indexed by descriptor. The child's handler can take no lock, since another thread may have held it at the fork.
    static IS_REGISTERED: [AtomicBool; 1 << 14] = [const { AtomicBool::new(false) }; _];

    fn set_registered(descriptor: RawFd, is_registered: bool) {
        if let Some(flag) = usize::try_from(descriptor).ok().and_then(|index| IS_REGISTERED.get(index)) {
            flag.store(is_registered, SeqCst);
        }
    }

    /// The numbers stay in use, so that the child can still drop the objects that have them.
    #[allow(unsafe_code, reason = "the descriptors are known only by their numbers")]
    extern "C" fn replace_descriptors() {
        // SAFETY: these calls are async-signal-safe, and each registered descriptor is open.
        unsafe {
            let null = libc::open(c"/dev/null".as_ptr(), libc::O_RDWR | libc::O_CLOEXEC);
            for (descriptor, flag) in (0..).zip(&IS_REGISTERED) {
                if flag.load(SeqCst) {
                    libc::dup2(null, descriptor);
                    libc::fcntl(descriptor, libc::F_SETFD, libc::FD_CLOEXEC);
                }
            }
            libc::close(null);
        }
    }

    impl CloseOnFork {
        #[allow(unsafe_code, reason = "no safe wrapper installs a fork handler")]
        pub fn new(descriptor: &impl AsFd) -> Self {
            static INSTALL: Once = Once::new();
            // SAFETY: the handler is a plain function, and does only what is allowed after a fork.
            INSTALL.call_once(|| _ = unsafe { libc::pthread_atfork(None, None, Some(replace_descriptors)) });
            let descriptor = descriptor.as_fd().as_raw_fd();
            set_registered(descriptor, true);
            Self { descriptor }
        }
    }

    impl Drop for CloseOnFork {
        fn drop(&mut self) {
            set_registered(self.descriptor, false);
        }
    }
}
