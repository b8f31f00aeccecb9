//! Decides which service owns a projector's topics. Two services on the same topics would both run every command.
//!
//! The broker retains the owner's [`OwnerRecord`], so ownership lasts while the owner is offline. The owner also saves
//! the record, in case the broker loses it. Services that are online at the same time exchange bids as well. Bids
//! settle what the record cannot: two that start together, and two that have the same record.

use super::connection::{BrokerConnection, MqttMessage};
use super::disconnect_reason::Disconnect;
use super::ownership_bid::{self, Rival};
use super::topics::Topics;
use crate::service::topic_owner::OwnerRecord;

/// What one connection knows about the ownership of its topics.
pub struct Ownership {
    /// A new record for this installation, which is used if it holds none.
    ours: OwnerRecord,
    /// The record by which this installation owns the topics, from the broker or from the state file.
    held: Option<OwnerRecord>,
    /// The record that the state file had when this connection began.
    saved: Option<OwnerRecord>,
    /// Whether the broker retains `held`.
    pub is_retained: bool,
}

impl Ownership {
    pub fn new(ours: OwnerRecord, saved: Option<OwnerRecord>) -> Self {
        Self { held: saved.as_ref().map(|record| record.renewed_as(&ours)), saved, ours, is_retained: false }
    }

    /// Takes ownership if this installation does not have it yet, and returns its record.
    pub fn acquire(&mut self) -> &OwnerRecord {
        self.held.get_or_insert_with(|| self.ours.clone())
    }

    pub async fn publish_bid(&self, connection: &BrokerConnection, topics: &Topics) {
        connection.publisher().publish(topics.bids(), ownership_bid::bid(self.held.as_ref())).await;
    }

    /// Handles an owner record or a bid, and ignores any other message. Fails if a rival outranks this installation.
    pub async fn handle_message(
        &mut self,
        connection: &BrokerConnection,
        topics: &Topics,
        message: &MqttMessage,
    ) -> Result<(), Disconnect> {
        if message.topic == topics.owner() {
            return self.handle_record(&message.payload);
        }
        if message.topic == topics.bids() && !message.is_retained {
            match ownership_bid::compare(&message.payload, self.held.as_ref()) {
                Some(Rival::Stronger { computer }) => {
                    let record = self.held.as_ref().map(OwnerRecord::payload).unwrap_or_default();
                    return Err(Disconnect::Outranked { computer, record });
                }
                Some(Rival::SameClaim { computer }) => return Err(Disconnect::SameClaim { computer }),
                // Our bid tells it to give way.
                Some(Rival::Weaker) => self.publish_bid(connection, topics).await,
                None => {}
            }
        }
        Ok(())
    }

    fn handle_record(&mut self, payload: &str) -> Result<(), Disconnect> {
        let Some(record) = OwnerRecord::from_payload(payload) else {
            self.is_retained = false;
            return Ok(());
        };
        // A container that is made again has a new name, and only its state file shows who it is.
        let is_in_our_state = self.saved.as_ref().is_some_and(|saved| saved.is_same_claim(&record));
        if is_in_our_state || record.is_same_installation(&self.ours) {
            self.held = Some(record.renewed_as(&self.ours));
        } else if self.held.as_ref().is_none_or(|held| record.rank() <= held.rank()) {
            return Err(Disconnect::Outranked { computer: record.computer(), record: payload.into() });
        }
        self.is_retained = self.held == Some(record);
        Ok(())
    }
}
