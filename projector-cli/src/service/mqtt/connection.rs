//! One connection to the broker. Everything is sent with QoS 0, so no message is repeated or carried over to the next
//! connection.

use super::broker::{Broker, MAX_PACKET};
use super::tls;
use super::topics::OFFLINE;
use log::warn;
use rumqttc::{AsyncClient, ConnectReturnCode, ConnectionError, Event, EventLoop, LastWill};
use rumqttc::{NetworkOptions, Packet, PublishOptions, QoS, StateError, SubscribeReasonCode, mqttbytes};
use std::io::ErrorKind;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;
use tokio::sync::mpsc;
use tokio::task::JoinHandle;

/// How many messages may be queued in each direction.
const BACKLOG: usize = 512;
/// Our largest message, the announcement, has under 100 KB.
const MAX_PAYLOAD: usize = 1 << 20;
/// This includes the DNS look-up, which takes 5 s or 10 s for each name server that is down.
const CONNECT_TIMEOUT_SECONDS: u64 = 30;
const DISCONNECT_TIMEOUT: Duration = Duration::from_secs(2);

pub struct MqttMessage {
    pub topic: String,
    pub payload: String,
    /// The broker retained it from before our subscription.
    pub is_retained: bool,
}

pub enum BrokerEvent {
    /// The answer to the oldest subscription that is still unanswered.
    Subscribed {
        is_granted: bool,
    },
    Message(MqttMessage),
}

/// The connection has ended, or could not be made.
pub struct ConnectionLost {
    /// The cause and the fix, for the log.
    pub cause: String,
    /// Whether the broker had accepted the connection.
    pub was_accepted: bool,
}

pub struct BrokerConnection {
    publisher: Publisher,
    incoming: mpsc::Receiver<BrokerEvent>,
    event_loop: JoinHandle<ConnectionLost>,
}

/// The sending half of a connection. It ignores errors, because [`BrokerConnection::receive`] reports a broken connection.
#[derive(Clone)]
pub struct Publisher(AsyncClient);

impl Publisher {
    pub async fn publish(&self, topic: String, payload: String) {
        let _ = self.0.publish(topic, payload, PublishOptions::at_most_once()).await;
    }

    pub async fn publish_retained(&self, topic: String, payload: String) {
        let _ = self.0.publish(topic, payload, PublishOptions::at_most_once().retained()).await;
    }

    /// Subscribes with QoS 0, because a key must not be pressed twice.
    pub async fn subscribe(&self, topic: String) {
        let _ = self.0.subscribe(topic, QoS::AtMostOnce).await;
    }
}

/// The likely cause of an error, and the fix.
fn explain(error: &ConnectionError, was_accepted: bool) -> String {
    use ConnectReturnCode::{BadUserNamePassword, NotAuthorized};
    const TOO_MANY: &str =
        "it may have reached its limit of connections, and each projector takes one; raise max_connections";
    if let Some(about_certificate) = tls::explain(error) {
        return about_certificate;
    }
    match error {
        ConnectionError::ConnectionRefused(BadUserNamePassword | NotAuthorized) => {
            "it refuses the login; check the user and PROJECTOR_MQTT_PASSWORD".into()
        }
        ConnectionError::ConnectionRefused(ConnectReturnCode::ServiceUnavailable) => {
            format!("it is unavailable: {TOO_MANY}")
        }
        ConnectionError::ConnectionRefused(_) => {
            "it refuses this client; allow MQTT 3.1.1, and ids that begin with projector".into()
        }
        ConnectionError::Io(cause) if cause.kind() == ErrorKind::ConnectionRefused => {
            "nothing listens there; check that it is running, and the URL's port".into()
        }
        ConnectionError::MqttState(StateError::Deserialization(mqttbytes::Error::PayloadSizeLimitExceeded(size))) => {
            format!(
                "it has sent a message of {} MiB, and this service reads at most {} MiB; clear the retained message under this \
             projector's topics, or on Home Assistant's status topic",
                size >> 20,
                MAX_PACKET >> 20
            )
        }
        ConnectionError::NetworkTimeout => "it does not answer; check the URL, the network and any firewall".into(),
        ConnectionError::Io(cause) if cause.kind() != ErrorKind::ConnectionReset => {
            format!("{cause}; check the URL and the network")
        }
        ConnectionError::Tls(_) => {
            format!("it does not take up TLS; check that this port is for mqtts://. Otherwise {TOO_MANY}")
        }
        _ if was_accepted => "it keeps closing the connection; its own log says why".into(),
        _ => format!("it hangs up at once: {TOO_MANY}. Or it needs retain_available true, or this port wants mqtts://"),
    }
}

/// Counts a connection in [`Broker::connections`] until it is dropped.
struct ConnectionCountGuard(Arc<Broker>);

impl ConnectionCountGuard {
    fn new(broker: Arc<Broker>) -> Self {
        broker.connections.fetch_add(1, Relaxed);
        Self(broker)
    }
}

impl Drop for ConnectionCountGuard {
    fn drop(&mut self) {
        self.0.connections.fetch_sub(1, Relaxed);
    }
}

/// Drives the connection until it ends, and forwards what it receives.
///
/// If the queue is full, an event is dropped. Waiting could deadlock, since the receiver may itself be waiting for this
/// loop to send a message.
async fn run_event_loop(
    broker: Arc<Broker>,
    mut events: EventLoop,
    queue: mpsc::Sender<BrokerEvent>,
) -> ConnectionLost {
    let mut count_guard = None;
    loop {
        let event = match events.poll().await {
            Ok(Event::Incoming(Packet::ConnAck(_))) => {
                count_guard = Some(ConnectionCountGuard::new(broker.clone()));
                continue;
            }
            Ok(Event::Incoming(Packet::SubAck(answer))) => {
                BrokerEvent::Subscribed { is_granted: !answer.return_codes.contains(&SubscribeReasonCode::Failure) }
            }
            Ok(Event::Incoming(Packet::Publish(publish))) if publish.payload.len() > MAX_PAYLOAD => {
                let (topic, size) = (String::from_utf8_lossy(&publish.topic), publish.payload.len());
                let limit = MAX_PAYLOAD >> 20;
                warn!("a message of {size} bytes on {topic:?} is ignored, since this service's limit is {limit} MiB");
                continue;
            }
            Ok(Event::Incoming(Packet::Publish(publish))) => BrokerEvent::Message(MqttMessage {
                topic: String::from_utf8_lossy(&publish.topic).into(),
                payload: String::from_utf8_lossy(&publish.payload).into(),
                is_retained: publish.retain,
            }),
            Ok(_) => continue,
            Err(error) => {
                let was_accepted = count_guard.is_some();
                return ConnectionLost { cause: explain(&error, was_accepted), was_accepted };
            }
        };
        let _ = queue.try_send(event);
        tokio::task::yield_now().await;
    }
}

impl BrokerConnection {
    /// Starts to connect. With a `will_topic`, the broker retains `offline` there if the connection ends without a call
    /// of [`disconnect`](Self::disconnect).
    pub fn open(broker: &Arc<Broker>, will_topic: Option<String>) -> Self {
        let mut options = broker.options();
        if let Some(topic) = will_topic {
            options.set_last_will(LastWill::new(topic, OFFLINE, QoS::AtMostOnce, true));
        }
        let (client, mut events) = AsyncClient::builder(options).capacity(BACKLOG).build();
        let mut network = NetworkOptions::new();
        network.set_tcp_nodelay(true);
        network.set_connection_timeout(CONNECT_TIMEOUT_SECONDS);
        events.set_network_options(network);
        let (queue, incoming) = mpsc::channel(BACKLOG);
        let event_loop = tokio::spawn(run_event_loop(broker.clone(), events, queue));
        Self { publisher: Publisher(client), incoming, event_loop }
    }

    pub fn publisher(&self) -> &Publisher {
        &self.publisher
    }

    pub async fn receive(&mut self) -> Result<BrokerEvent, ConnectionLost> {
        if let Some(event) = self.incoming.recv().await {
            return Ok(event);
        }
        // The queue closes when the event loop ends.
        match (&mut self.event_loop).await {
            Ok(lost) => Err(lost),
            Err(cause) => Err(ConnectionLost { cause: cause.to_string(), was_accepted: false }),
        }
    }

    pub async fn disconnect(&mut self) {
        let _ = self.publisher.0.disconnect().await;
        let _ = tokio::time::timeout(DISCONNECT_TIMEOUT, &mut self.event_loop).await;
    }
}

impl Drop for BrokerConnection {
    fn drop(&mut self) {
        self.event_loop.abort();
    }
}
