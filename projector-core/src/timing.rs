//! Every duration that the clients go by. `docs/protocol.md` has the evidence for those that describe a projector.
#![cfg_attr(
    not(all(target_os = "linux", feature = "serial", feature = "sharing", feature = "embedded")),
    allow(dead_code, reason = "each set of features uses a part of the table")
)]

use core::time::Duration;

const fn millis(count: u64) -> Duration {
    Duration::from_millis(count)
}

const fn seconds(count: u64) -> Duration {
    Duration::from_secs(count)
}

// A call's limits.

/// How long one reply is waited for, unless the caller says otherwise.
pub const DEFAULT_TIMEOUT: Duration = seconds(1);
/// The shortest timeout on a microcontroller.
pub const MIN_TIMEOUT: Duration = millis(1);
/// The longest timeout that a caller may give.
pub const MAX_TIMEOUT: Duration = seconds(3600);
/// The longest timeout that a service grants a client, since all its other clients wait too.
pub const MAX_TIMEOUT_IN_SERVICE: Duration = seconds(30);
/// How long a call may wait for its turn and for the lamp, unless the caller says otherwise.
pub const DEFAULT_DEADLINE: Duration = seconds(120);
/// The default deadline lasts this long after each sign that the unit is warming up or cooling. That covers the lamp's
/// rest before it strikes again, and the settings after warm-up.
pub const DEADLINE_AFTER_PROGRESS: Duration = seconds(60);
/// The default deadline is never extended beyond this.
pub const MAX_DEFAULT_DEADLINE: Duration = seconds(600);
/// A longer deadline is cut to this.
pub const MAX_DEADLINE: Duration = seconds(365 * 24 * 3600);
/// A call that is making progress goes on past its deadline, until it has had no step for this long.
pub const PROGRESS_GRACE: Duration = seconds(1);
/// A read that has taken this long is stopped if a power-off is waiting.
pub const READ_PREEMPTED_AFTER: Duration = seconds(3);

// How a projector behaves.

/// The hold after power-on, on most models. A model's table has its own.
pub const USUAL_HOLD: Duration = seconds(5);
/// Added to the hold, because the projector counts it from the frame's arrival.
pub const HOLD_MARGIN: Duration = millis(75);
/// The acknowledgement of power-on takes this much longer than others.
pub const POWER_ON_EXTRA_TIMEOUT: Duration = seconds(1);
/// After a power command, a unit may go on reporting the earlier state for this long.
pub const POWER_REPORT_DELAY: Duration = seconds(15);
/// After power-on, a unit may be silent for this long and still be warming up.
pub const SILENT_WARM_UP: Duration = seconds(120);
/// After it first reports on, a unit may refuse or ignore commands for this long.
pub const SETTLING_TIME: Duration = seconds(10);
/// In this first part of that time, it may show an input that was selected and then drop it.
pub const INPUT_DROP_TIME: Duration = seconds(5);
/// A unit that has just reached a state may refuse the next power command for this long.
pub const POWER_REFUSAL_GRACE: Duration = seconds(15);
/// A second power-off confirms the first only if it is acknowledged this soon after the first was sent.
pub const OFF_CONFIRMATION_WINDOW: Duration = seconds(4);
/// A unit may not answer while its lamp strikes or goes out, but not for longer than this.
pub const SILENCE_WHILE_CHANGING: Duration = seconds(10);
/// A read may not show a write for this long, as while the unit loads a preset or looks for a signal. A longer timeout
/// extends it.
pub const WRITE_REPORT_DELAY: Duration = seconds(3);
/// A unit may refuse commands for this long after its input or its preset has changed, or return to the input before.
pub const INPUT_CHANGE_TIME: Duration = seconds(3);
/// One firmware in standby takes a stray byte for the start of a frame, and misreads all that follows for 3 s.
pub const PARTIAL_FRAME_TIME: Duration = millis(3100);

// Deciding on the power.

/// A power frame is sent only this soon after the reading that called for it.
pub const POWER_DECISION_LIFETIME: Duration = seconds(1);
/// A silent unit gets power-on again after half of the deadline, but no sooner than this. It may only be starting, and
/// then the second frame could switch it off.
pub const MIN_POWER_ON_RESEND: Duration = seconds(20);
/// And no later than this, since it may have ignored the first frame while it cooled.
pub const MAX_POWER_ON_RESEND: Duration = seconds(45);
/// Silence for this long proves standby, on a model that is silent then. A unit that is only slow answers sooner.
pub const SILENCE_PROVES_STANDBY: Duration = seconds(5);
/// Two stretches of silence count as one if no more than this lies between them.
pub const MAX_GAP_IN_SILENCE: Duration = millis(2500);
/// Silence confirms a power-off for this long after the unit was heard to take one.
pub const POWER_OFF_REMEMBERED: Duration = seconds(120);
/// On a noisy line no single reading is certain, but readings of "off" that agree for this long are.
pub const OFF_READINGS_AGREE: Duration = seconds(5);

// Waiting for a projector, and polling it.

/// The pause between reads while a call waits for warm-up, cooling or settling.
pub const WAITING_READ_INTERVAL: Duration = millis(250);
/// The pause after the unit has refused a power frame.
pub const REFUSED_FRAME_PAUSE: Duration = seconds(1);
/// The pause between reads while a call waits for a write to show.
pub const READ_BACK_INTERVAL: Duration = millis(100);
/// How often the power, the input and the watched settings are polled.
pub const FAST_POLL_INTERVAL: Duration = seconds(1);
/// A watch reads no more often than this.
pub const MIN_POLL_INTERVAL: Duration = millis(20);
/// How often the other settings are polled.
pub const SLOW_POLL_INTERVAL: Duration = seconds(20);
/// How often a read that has never worked is polled. The firmware may lack it, and each attempt holds up the line.
pub const FAILED_POLL_INTERVAL: Duration = seconds(25);
/// How often a setting is polled while a write to it has not shown.
pub const CHANGING_POLL_INTERVAL: Duration = millis(250);
/// The longest pause after a slow poll of the power. It stays below [`MAX_GAP_IN_SILENCE`].
pub const MAX_POWER_POLL_PAUSE: Duration = millis(1200);
/// The longest time for which slow polls keep all the settings from being polled.
pub const MAX_SETTING_POLL_PAUSE: Duration = seconds(10);
/// While calls are waiting, a poll of a setting must be this late to get a turn, and gets one at most this often.
pub const POLL_DELAY_AMONG_CALLS: Duration = millis(500);

// One exchange.

/// The silence that ends a message: three times the gap that USB adapters leave within one.
pub const END_OF_MESSAGE: Duration = millis(50);
/// The silence after which the rest of an incomplete message is given up on.
pub const INCOMPLETE_MESSAGE_TIMEOUT: Duration = millis(250);
/// How long the reply to an unanswered request is still expected, or three timeouts if that is longer.
pub const MIN_REPLY_LIFETIME: Duration = seconds(5);
/// How long to listen for a newer power state, when the one that came may answer an earlier read.
pub const NEWER_STATE_WINDOW: Duration = millis(120);

// Ports.

/// Nothing can wake a thread that waits on a link, so it looks this often for new calls and for an interrupt.
pub const INTERRUPT_POLL: Duration = millis(50);
/// How often a port or a lock that another program holds is tried again.
pub const LOCK_POLL: Duration = millis(5);
/// A client that has had no call for this long frees the port.
pub const IDLE_RELEASE: Duration = millis(250);
/// A client that is busier frees it between two calls if another process is waiting, but only after this long.
pub const MIN_TURN: Duration = millis(100);
/// A watch whose polls are overdue keeps the port for this long. Those who wait allow [`WRITE_REPORT_DELAY`] for it.
pub const MIN_TURN_FOR_POLLS: Duration = millis(2500);
/// And for this long while it finds out whether a model that has fallen silent is in standby.
pub const MIN_TURN_FOR_SILENCE: Duration = seconds(9);
/// A client gives up a poll that has taken this long, if another process is waiting.
pub const POLL_GIVES_WAY_AFTER: Duration = millis(400);
/// But the last poll of a turn may outlast that turn by this long.
pub const LAST_POLL_GRACE: Duration = seconds(1);
/// A process that is waiting for a port looks this often whether a service has taken it.
pub const SERVICE_SEARCH_INTERVAL: Duration = millis(250);
/// How often a process that waits for a port tells the one that has it, and how often that one looks.
pub const CONTENTION_CHECK_INTERVAL: Duration = millis(50);
/// A process in the queue for a port has this long to move into a free place, before one that came later may.
pub const WAITING_PROCESS_HEAD_START: Duration = millis(100);
/// The search for another program that reads the port is made at most this often.
pub const OTHER_READER_CHECK_INTERVAL: Duration = seconds(5);
/// The pause before a bridge that said it was busy is tried again.
pub const BUSY_BRIDGE_PAUSE: Duration = millis(100);
/// A bridge that takes one client listens again within this time after that client has left.
pub const BRIDGE_LISTENS_AGAIN: Duration = seconds(1);
/// A connection ends if the bridge acknowledges nothing for this long, or for the timeout if that is longer. That is
/// less than the silence that proves standby, which lasts [`SILENCE_PROVES_STANDBY`] and four timeouts at least.
pub const MIN_RETRANSMISSION_LIMIT: Duration = seconds(2);
/// A bridge sends what it has buffered, or its telnet greeting, within this time of accepting.
pub const BRIDGE_SETTLE: Duration = millis(20);
/// A bridge acknowledges a TCP segment within this time. Systems may delay that by 200 ms.
pub const TCP_ACK_TIMEOUT: Duration = millis(400);
/// The pause after the first failure to open a port. It doubles with each failure.
pub const MIN_OPEN_BACK_OFF: Duration = millis(100);
/// The longest such pause.
pub const MAX_OPEN_BACK_OFF: Duration = seconds(1);
/// A port that stays silent is reopened at most this often. Some models are silent for days.
pub const REOPEN_INTERVAL: Duration = seconds(20);
/// The longest single wait for bytes on a microcontroller, whose timer counts nanoseconds in 32 bits.
pub const MAX_TIMER_DELAY: Duration = seconds(1);
/// A UART that has not sent a frame within this time has failed.
pub const UART_WRITE_TIMEOUT: Duration = seconds(4);
/// A UART that gives nothing but errors for this long, with no byte and no quiet between them, has failed.
pub const UART_NOISE_LIMIT: Duration = seconds(1);
/// The pause after a UART's receive error. The next read may fail at once too, and other tasks have to run.
pub const UART_ERROR_PAUSE: Duration = millis(1);

// A service and its clients.

/// A service checks at most this often that its clients can find it.
pub const SERVICE_CHECK_INTERVAL: Duration = seconds(1);
/// A process that wakes this much too late has been paused.
pub const PAUSE: Duration = seconds(3);
/// For this long after a pause, the requests that a service reads may have waited through it.
pub const STALE_AFTER_PAUSE: Duration = seconds(1);
/// A service sends a heartbeat this often to a client that has a call in progress, and half as often to any other.
pub const HEARTBEAT_INTERVAL: Duration = millis(500);
/// A service that sends no greeting or heartbeat for this long is stuck.
pub const SERVICE_TIMEOUT: Duration = seconds(3);
/// The same after a call was cancelled, when the user is waiting for the program to end.
pub const SERVICE_TIMEOUT_AFTER_CANCEL: Duration = millis(700);
/// A peer that does not read its socket for this long is disconnected.
pub const SOCKET_WRITE_TIMEOUT: Duration = millis(500);
/// A live service accepts within this time. Windows takes seconds to refuse a connection.
#[cfg(not(target_os = "linux"))]
pub const LOCAL_CONNECT_TIMEOUT: Duration = millis(200);
/// The pause after a listener has failed to accept, as when the process has no descriptor left.
pub const ACCEPT_ERROR_PAUSE: Duration = millis(250);
