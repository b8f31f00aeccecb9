//! One connection to the broker. Nothing is sent twice, and nothing outlives it.

use super::broker::Broker;
use super::tls;
use super::topics::OFFLINE;
use rumqttc::{AsyncClient, ConnectReturnCode, ConnectionError, Event, EventLoop, LastWill};
use rumqttc::{NetworkOptions, Packet, PublishOptions, QoS, SubscribeReasonCode};
use std::io::ErrorKind;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;
use tokio::sync::mpsc;
use tokio::task::JoinHandle;

/// The messages that may wait, each way.
const BACKLOG: usize = 512;
/// It includes looking the name up, where each name server that is down takes 5 s or 10 s.
const CONNECT_WITHIN_SECONDS: u64 = 30;
const LEAVE_WITHIN: Duration = Duration::from_secs(2);

pub struct MqttMessage {
    pub topic: String,
    pub payload: String,
    /// The broker kept it from earlier.
    pub is_retained: bool,
}

pub enum BrokerEvent {
    /// The answer to the earliest subscription that has had none.
    Subscribed {
        is_granted: bool,
    },
    Message(MqttMessage),
}

/// The connection has ended, or never began.
pub struct ConnectionLost {
    /// With the mend.
    pub cause: String,
    pub was_accepted: bool,
}

pub struct BrokerConnection {
    publisher: Publisher,
    incoming: mpsc::Receiver<BrokerEvent>,
    event_loop: JoinHandle<ConnectionLost>,
}

/// What fails here shows as the end of what is heard.
#[derive(Clone)]
pub struct Publisher(AsyncClient);

impl Publisher {
    pub async fn publish(&self, topic: String, payload: String) {
        let _ = self.0.publish(topic, payload, PublishOptions::at_most_once()).await;
    }

    pub async fn publish_retained(&self, topic: String, payload: String) {
        let _ = self.0.publish(topic, payload, PublishOptions::at_most_once().retained()).await;
    }

    /// At most once, because a key must not be pressed twice.
    pub async fn subscribe(&self, topic: String) {
        let _ = self.0.subscribe(topic, QoS::AtMostOnce).await;
    }
}

fn explain(error: &ConnectionError, was_accepted: bool) -> String {
    use ConnectReturnCode::{BadUserNamePassword, NotAuthorized};
    const TOO_MANY: &str =
        "it may have reached its limit of connections, and each projector takes one; raise max_connections";
    match error {
        _ if let Some(about_certificate) = tls::explain(error) => about_certificate,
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

/// A connection in the broker's count.
struct ConnectionCountGuard(Arc<Broker>);

impl Drop for ConnectionCountGuard {
    fn drop(&mut self) {
        self.0.connections.fetch_sub(1, Relaxed);
    }
}

/// It never waits for its reader, who may be waiting to send.
async fn event_loop(broker: Arc<Broker>, mut events: EventLoop, incoming: mpsc::Sender<BrokerEvent>) -> ConnectionLost {
    let mut accepted = None;
    loop {
        let received = match events.poll().await {
            Ok(Event::Incoming(Packet::ConnAck(_))) => {
                broker.connections.fetch_add(1, Relaxed);
                accepted = Some(ConnectionCountGuard(broker.clone()));
                continue;
            }
            Ok(Event::Incoming(Packet::SubAck(answer))) => {
                BrokerEvent::Subscribed { is_granted: !answer.return_codes.contains(&SubscribeReasonCode::Failure) }
            }
            Ok(Event::Incoming(Packet::Publish(publish))) => BrokerEvent::Message(MqttMessage {
                topic: String::from_utf8_lossy(&publish.topic).into(),
                payload: String::from_utf8_lossy(&publish.payload).into(),
                is_retained: publish.retain,
            }),
            Ok(_) => continue,
            Err(error) => {
                return ConnectionLost { cause: explain(&error, accepted.is_some()), was_accepted: accepted.is_some() };
            }
        };
        let _ = incoming.try_send(received);
        tokio::task::yield_now().await;
    }
}

impl BrokerConnection {
    /// The broker retains `offline` on the topic `availability` if the connection ends other than by `leave`.
    pub fn open(broker: &Arc<Broker>, availability: Option<String>) -> Self {
        let mut options = broker.options();
        if let Some(topic) = availability {
            options.set_last_will(LastWill::new(topic, OFFLINE, QoS::AtMostOnce, true));
        }
        let (client, mut events) = AsyncClient::builder(options).capacity(BACKLOG).build();
        let mut network = NetworkOptions::new();
        network.set_tcp_nodelay(true);
        network.set_connection_timeout(CONNECT_WITHIN_SECONDS);
        events.set_network_options(network);
        let (received, incoming) = mpsc::channel(BACKLOG);
        Self {
            publisher: Publisher(client),
            incoming,
            event_loop: tokio::spawn(event_loop(broker.clone(), events, received)),
        }
    }

    pub fn publisher(&self) -> &Publisher {
        &self.publisher
    }

    pub async fn receive(&mut self) -> Result<BrokerEvent, ConnectionLost> {
        match self.incoming.recv().await {
            Some(incoming) => Ok(incoming),
            None => Err((&mut self.event_loop)
                .await
                .unwrap_or_else(|cause| ConnectionLost { cause: cause.to_string(), was_accepted: false })),
        }
    }

    pub async fn disconnect(&mut self) {
        let _ = self.publisher.0.disconnect().await;
        let _ = tokio::time::timeout(LEAVE_WITHIN, &mut self.event_loop).await;
    }
}

impl Drop for BrokerConnection {
    fn drop(&mut self) {
        self.event_loop.abort();
    }
}
