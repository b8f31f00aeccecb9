//! `projector take-over`: makes this installation the owner of a projector's topics.

use super::broker::{Broker, no_broker_error};
use super::connection::{BrokerConnection, BrokerEvent};
use super::handshake::ECHO_TIMEOUT;
use super::topics::{OFFLINE, Topics};
use crate::args::{GlobalArgs, MqttArgs};
use crate::error::{CliError, CliResult, EXIT_REFUSED, EXIT_UNREACHABLE};
use crate::rooms::target::TargetProjector;
use crate::service::state_file::{SavedOwnership, StateFile};
use crate::service::tokio_runtime;
use crate::service::topic_owner::OwnerRecord;
use crate::support::output::print_prose;
use std::sync::Arc;
use std::time::Duration;
use tokio::time::timeout;

pub fn take_over(global: &GlobalArgs, args: &MqttArgs) -> CliResult {
    let targets = global.targets()?;
    let broker = Arc::new(Broker::from_args(args, &targets)?.ok_or_else(no_broker_error)?);
    let state_file = StateFile::open();
    tokio_runtime::build()?.block_on(async {
        let mut connection = BrokerConnection::open(&broker, None);
        for target in &targets {
            let topics = Topics::new(&broker, target.network_name());
            let record = publish_record(&broker, &mut connection, &topics, target).await?;
            save_record(&state_file, target, &topics, &record);
            print_prose(format_args!("{} belongs to this computer now", topics.base))?;
        }
        connection.disconnect().await;
        Ok(())
    })
}

/// Saves the record, because the broker may lose it before the service has seen it.
fn save_record(state_file: &StateFile, target: &TargetProjector, topics: &Topics, record: &OwnerRecord) {
    let mut saved = state_file.saved_projector(target);
    saved.topics.insert(topics.state_key.clone(), SavedOwnership::Held { record: record.payload() });
    state_file.save([(target, saved)]);
}

/// Publishes a record that outranks any earlier one, and returns it once it has come back from the broker.
async fn publish_record(
    broker: &Broker,
    connection: &mut BrokerConnection,
    topics: &Topics,
    target: &TargetProjector,
) -> CliResult<OwnerRecord> {
    let mut record = OwnerRecord::ours(target).into_take_over(None);
    connection.publisher().subscribe(topics.owner()).await;
    // Until the subscription is answered, only the connection's own timeouts apply.
    let mut limit = Duration::MAX;
    while let Ok(event) = timeout(limit, connection.receive()).await {
        let event = event
            .map_err(|lost| CliError::new(EXIT_UNREACHABLE, format!("{}: {}", broker.display_name(), lost.cause)))?;
        match event {
            // Publishing sooner could overtake the subscription, and replace the earlier record before it is seen.
            BrokerEvent::Subscribed { .. } => {
                connection.publisher().publish_retained(topics.owner(), record.payload()).await;
                limit = ECHO_TIMEOUT;
            }
            BrokerEvent::Message(message) if message.payload == record.payload() => {
                // The old owner disconnects without publishing `offline`. Our service corrects this if it is running.
                connection.publisher().publish_retained(topics.availability(), OFFLINE.into()).await;
                return Ok(record);
            }
            BrokerEvent::Message(message) => {
                if message.topic == topics.owner()
                    && let Some(earlier) = OwnerRecord::from_payload(&message.payload)
                    && earlier.rank() <= record.rank()
                {
                    record = record.into_take_over(Some(&earlier));
                    connection.publisher().publish_retained(topics.owner(), record.payload()).await;
                }
            }
        }
    }
    let message = format!("{} drops messages on {}; {}", broker.display_name(), topics.owner(), topics.access_advice());
    Err(CliError::new(EXIT_REFUSED, message))
}
