//! Getting back in step after a reply was lost or late.
//!
//! The means is a *fence*: a read that is not among the unanswered requests. Its reply names it, and replies keep
//! their order, so after it nothing older can come.

/// Each waits twice as long as the one before. A unit that is slower than the timeout would otherwise stay one behind.
const MAX_FENCES: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Resync {
    /// Taking in the bytes that have already come, which may be all that is missing.
    Draining {
        fences: usize,
    },
    /// A fence has been sent.
    Fenced {
        fences: usize,
    },
    Over,
}

/// What came of the last step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ResyncOutcome {
    InStep,
    OutOfStep,
    /// The fence brought no reply at all.
    Silence,
    /// Every read is among the unanswered requests.
    NoFenceLeft,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ResyncStep {
    Drain,
    /// Send a fence, and wait for its reply for this many timeouts.
    SendFence {
        timeouts: u32,
    },
    /// Send the caller's request. Even out of step that is safe: the tracker keeps late replies from it.
    GoAhead,
}

impl Resync {
    pub const START: (Self, ResyncStep) = (Self::Draining { fences: 0 }, ResyncStep::Drain);

    pub fn after(self, outcome: ResyncOutcome) -> (Self, ResyncStep) {
        match (self, outcome) {
            (Self::Draining { fences }, ResyncOutcome::OutOfStep) => {
                (Self::Fenced { fences: fences + 1 }, ResyncStep::SendFence { timeouts: 1 << fences })
            }
            // The reply that came was an older request's.
            (Self::Fenced { fences }, ResyncOutcome::OutOfStep) if fences < MAX_FENCES => {
                (Self::Draining { fences }, ResyncStep::Drain)
            }
            _ => (Self::Over, ResyncStep::GoAhead),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Resync::*, ResyncOutcome::*, ResyncStep::*};

    #[test]
    fn given_this_do_that() {
        for (state, outcome, next) in [
            (Draining { fences: 0 }, InStep, (Over, GoAhead)),
            (Draining { fences: 0 }, OutOfStep, (Fenced { fences: 1 }, SendFence { timeouts: 1 })),
            (Draining { fences: 3 }, OutOfStep, (Fenced { fences: 4 }, SendFence { timeouts: 8 })),
            (Draining { fences: 3 }, NoFenceLeft, (Over, GoAhead)),
            (Fenced { fences: 1 }, InStep, (Over, GoAhead)),
            (Fenced { fences: 1 }, Silence, (Over, GoAhead)),
            (Fenced { fences: 1 }, OutOfStep, (Draining { fences: 1 }, Drain)),
            (Fenced { fences: 4 }, OutOfStep, (Over, GoAhead)),
        ] {
            assert_eq!(state.after(outcome), next, "{state:?} and {outcome:?}");
        }
    }
}
