//! Remarks on text that has more than one reading.

use rks_slp::Fault;

/// What a note is about. One note on each topic is enough to make somebody look.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Topic {
    Call,
    Colon,
    Command,
    Comment,
    Constant,
    ContinuedLine,
    Counting,
    Delayed,
    Dot,
    DoubleSlash,
    Equation,
    Label,
    List,
    Lookalike,
    Missing,
    Number,
    Power,
    Product,
    Ring,
    Setting,
    ShortMonomial,
    Sign,
    Skipped,
    Unused,
}

/// Each such name is a matter of its own, so these topics get several notes.
const MOST_NOTES_ON_NAMES: usize = 5;

#[derive(Clone, Debug, Default)]
pub(crate) struct Notes(Vec<(Topic, Fault)>);

impl Notes {
    pub fn add(&mut self, topic: Topic, offset: u32, message: impl std::fmt::Display) {
        let most = match topic {
            Topic::Call | Topic::Constant | Topic::Lookalike | Topic::Setting => {
                MOST_NOTES_ON_NAMES
            }
            _ => 1,
        };
        if self.0.iter().filter(|(known, _)| *known == topic).count() < most {
            self.0
                .push((topic, Fault::new(offset, message.to_string())));
        }
    }

    pub fn into_faults(self) -> Vec<Fault> {
        self.0.into_iter().map(|(_, note)| note).collect()
    }
}
