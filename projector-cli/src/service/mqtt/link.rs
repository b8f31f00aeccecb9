//! One connection to the broker. Nothing is sent twice, and nothing outlives it.

use rumqttc::{AsyncClient, ConnectReturnCode, ConnectionError, Event, EventLoop, LastWill, MqttOptions};
use rumqttc::{NetworkOptions, Packet, PublishOptions, QoS};
use std::time::Duration;
use tokio::sync::mpsc;
use tokio::task::JoinHandle;

/// The messages that may wait, each way.
const BACKLOG: usize = 512;
const LEAVE_WITHIN: Duration = Duration::from_secs(2);

pub struct Message {
    pub topic: String,
    pub payload: String,
    /// The broker kept it from earlier.
    pub is_retained: bool,
}

pub enum Heard {
    Subscribed,
    Message(Message),
}

/// Why the connection ended.
pub struct Lost(pub String);

pub struct Link {
    sender: Sender,
    heard: mpsc::Receiver<Heard>,
    pump: JoinHandle<Lost>,
}

/// What fails here shows as the end of what is heard.
#[derive(Clone)]
pub struct Sender(AsyncClient);

impl Sender {
    pub async fn tell(&self, topic: String, payload: String) {
        let _ = self.0.publish(topic, payload, PublishOptions::at_most_once()).await;
    }

    pub async fn retain(&self, topic: String, payload: String) {
        let _ = self.0.publish(topic, payload, PublishOptions::at_most_once().retained()).await;
    }

    /// At most once, because a key must not be pressed twice.
    pub async fn subscribe(&self, topic: String) {
        let _ = self.0.subscribe(topic, QoS::AtMostOnce).await;
    }

    pub async fn unsubscribe(&self, topic: String) {
        let _ = self.0.unsubscribe(topic).await;
    }
}

fn explain(error: &ConnectionError) -> Lost {
    use ConnectReturnCode::{BadUserNamePassword, NotAuthorized};
    Lost(match error {
        ConnectionError::ConnectionRefused(BadUserNamePassword | NotAuthorized) => {
            "it refuses the login; check the user and PROJECTOR_MQTT_PASSWORD".into()
        }
        ConnectionError::Tls(cause) => format!("{cause}; check the host's name, and --mqtt-ca"),
        _ => error.to_string(),
    })
}

/// It never waits for its reader, who may be waiting to send.
async fn pump(mut events: EventLoop, heard: mpsc::Sender<Heard>) -> Lost {
    loop {
        let news = match events.poll().await {
            Ok(Event::Incoming(Packet::SubAck(_))) => Heard::Subscribed,
            Ok(Event::Incoming(Packet::Publish(publish))) => Heard::Message(Message {
                topic: String::from_utf8_lossy(&publish.topic).into(),
                payload: String::from_utf8_lossy(&publish.payload).into(),
                is_retained: publish.retain,
            }),
            Ok(_) => continue,
            Err(error) => return explain(&error),
        };
        let _ = heard.try_send(news);
        tokio::task::yield_now().await;
    }
}

impl Link {
    /// The broker retains `last_words` on `topic` if the connection ends other than by `leave`.
    pub fn open(mut options: MqttOptions, topic: String, last_words: &str) -> Self {
        options.set_last_will(LastWill::new(topic, last_words, QoS::AtLeastOnce, true));
        let (client, mut events) = AsyncClient::builder(options).capacity(BACKLOG).build();
        let mut network = NetworkOptions::new();
        network.set_tcp_nodelay(true);
        events.set_network_options(network);
        let (news, heard) = mpsc::channel(BACKLOG);
        Self { sender: Sender(client), heard, pump: tokio::spawn(pump(events, news)) }
    }

    pub fn sender(&self) -> &Sender {
        &self.sender
    }

    pub async fn hear(&mut self) -> Result<Heard, Lost> {
        match self.heard.recv().await {
            Some(heard) => Ok(heard),
            None => Err((&mut self.pump).await.unwrap_or_else(|cause| Lost(cause.to_string()))),
        }
    }

    pub async fn leave(&mut self) {
        let _ = self.sender.0.disconnect().await;
        let _ = tokio::time::timeout(LEAVE_WITHIN, &mut self.pump).await;
    }
}

impl Drop for Link {
    fn drop(&mut self) {
        self.pump.abort();
    }
}
