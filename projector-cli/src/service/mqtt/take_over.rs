//! `take-over`: the one step that gives a projector's topics to this installation.

use super::broker::Broker;
use super::connection::{BrokerConnection, BrokerEvent};
use super::handshake::ECHO_TIMEOUT;
use super::topics::{OFFLINE, Topics};
use crate::args::{GlobalArgs, MqttArgs};
use crate::error::{CliError, CliResult, EXIT_REFUSED, EXIT_UNREACHABLE};
use crate::output::print_prose;
use crate::service::run::runtime;
use crate::service::state_file::{SavedOwnership, StateFile};
use crate::service::topic_owner::OwnerRecord;
use crate::target::Target;
use std::sync::Arc;
use tokio::time::timeout;

pub fn take_over(global: &GlobalArgs, options: &MqttArgs) -> CliResult {
    let targets = global.targets()?;
    let lacking = || CliError::usage("there is no broker; give --mqtt, or url under [mqtt] in the rooms file");
    let broker = Arc::new(Broker::from_args(options, &targets)?.ok_or_else(lacking)?);
    let state_file = StateFile::open();
    runtime()?.block_on(async {
        let mut connection = BrokerConnection::open(&broker, None);
        for target in &targets {
            let topics = Topics::new(&broker, target.network_name());
            let mark = mark(&broker, &mut connection, &topics, target).await?;
            remember(&state_file, target, &topics, &mark);
            print_prose(format_args!("{} belongs to this computer now", topics.base))?;
        }
        connection.disconnect().await;
        Ok(())
    })
}

/// The broker may forget the mark before the service has seen it.
fn remember(state_file: &StateFile, target: &Target, topics: &Topics, mark: &OwnerRecord) {
    let mut record = state_file.saved_projector(target);
    record.topics.insert(topics.state_key.clone(), SavedOwnership::Held { mark: mark.payload() });
    state_file.save([(target, record)].into_iter());
}

async fn mark(
    broker: &Broker,
    connection: &mut BrokerConnection,
    topics: &Topics,
    target: &Target,
) -> CliResult<OwnerRecord> {
    let mut mark = OwnerRecord::ours(target).into_take_over(None);
    connection.publisher().subscribe(topics.owner()).await;
    let mut patience = std::time::Duration::MAX;
    while let Ok(incoming) = timeout(patience, connection.receive()).await {
        match incoming
            .map_err(|lost| CliError::new(EXIT_UNREACHABLE, format!("{}: {}", broker.display_name(), lost.cause)))?
        {
            // Only now, or our mark could overtake the subscription and hide the earlier one.
            BrokerEvent::Subscribed { .. } => {
                connection.publisher().publish_retained(topics.owner(), mark.payload()).await;
                patience = ECHO_TIMEOUT;
            }
            BrokerEvent::Message(message) if message.payload == mark.payload() => {
                // The old owner leaves without a word. Ours corrects this if it is running.
                connection.publisher().publish_retained(topics.availability(), OFFLINE.into()).await;
                return Ok(mark);
            }
            BrokerEvent::Message(message)
                if let Some(earlier) = OwnerRecord::from_payload(&message.payload)
                    && message.topic == topics.owner()
                    && earlier.rank() <= mark.rank() =>
            {
                mark = mark.into_take_over(Some(&earlier));
                connection.publisher().publish_retained(topics.owner(), mark.payload()).await;
            }
            BrokerEvent::Message(_) => {}
        }
    }
    let fix = format!("let this user read and write {}/#", topics.base);
    Err(CliError::new(EXIT_REFUSED, format!("{} drops messages on {}; {fix}", broker.display_name(), topics.owner())))
}
