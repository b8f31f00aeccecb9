//! `take-over`: the one step that gives a projector's topics to this installation.

use super::arrival::ECHO_WITHIN;
use super::broker::Broker;
use super::link::{Heard, Link};
use super::topics::{OFFLINE, Topics};
use crate::args::{GlobalArgs, MqttArgs};
use crate::error::{CliError, CliResult, EXIT_REFUSED, EXIT_UNREACHABLE};
use crate::output::print_prose;
use crate::service::mark::Mark;
use crate::service::memory::{Memory, Standing};
use crate::service::run::runtime;
use crate::target::Target;
use std::sync::Arc;
use tokio::time::timeout;

pub fn take_over(global: &GlobalArgs, options: &MqttArgs) -> CliResult {
    let targets = global.targets()?;
    let lacking = || CliError::usage("there is no broker; give --mqtt, or url under [mqtt] in the rooms file");
    let broker = Arc::new(Broker::chosen(options, &targets)?.ok_or_else(lacking)?);
    let memory = Memory::open();
    runtime()?.block_on(async {
        let mut link = Link::open(&broker, None);
        for target in &targets {
            let topics = Topics::new(&broker, target.name.as_deref().unwrap_or(target.model.id()));
            let mark = mark(&broker, &mut link, &topics, target).await?;
            remember(&memory, target, &topics, &mark);
            print_prose(format_args!("{} belongs to this computer now", topics.base))?;
        }
        link.leave().await;
        Ok(())
    })
}

/// The broker may forget the mark before the service has seen it.
fn remember(memory: &Memory, target: &Target, topics: &Topics, mark: &Mark) {
    let mut record = memory.recall(target);
    record.topics.insert(topics.place.clone(), Standing::Held { mark: mark.payload() });
    memory.save([(target, record)].into_iter());
}

async fn mark(broker: &Broker, link: &mut Link, topics: &Topics, target: &Target) -> CliResult<Mark> {
    let mut mark = Mark::ours(target).handed_over(None);
    link.sender().subscribe(topics.owner()).await;
    let mut patience = std::time::Duration::MAX;
    while let Ok(heard) = timeout(patience, link.hear()).await {
        match heard.map_err(|lost| CliError::new(EXIT_UNREACHABLE, format!("{}: {}", broker.shown(), lost.cause)))? {
            // Only now, or our mark could overtake the subscription and hide the earlier one.
            Heard::Subscribed { .. } => {
                link.sender().retain(topics.owner(), mark.payload()).await;
                patience = ECHO_WITHIN;
            }
            Heard::Message(message) if message.payload == mark.payload() => {
                // The old owner leaves without a word. Ours corrects this if it is running.
                link.sender().retain(topics.availability(), OFFLINE.into()).await;
                return Ok(mark);
            }
            Heard::Message(message)
                if let Some(earlier) = Mark::read(&message.payload)
                    && message.topic == topics.owner()
                    && earlier.rank() <= mark.rank() =>
            {
                mark = mark.handed_over(Some(&earlier));
                link.sender().retain(topics.owner(), mark.payload()).await;
            }
            Heard::Message(_) => {}
        }
    }
    let mend = format!("let this user read and write {}/#", topics.base);
    Err(CliError::new(EXIT_REFUSED, format!("{} drops messages on {}; {mend}", broker.shown(), topics.owner())))
}
