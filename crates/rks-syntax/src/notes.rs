//! Remarks on text that has more than one reading.

use std::cell::RefCell;

use rks_slp::Fault;

/// What a note is about. One note on each topic is enough to make somebody look.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Topic {
    Absent,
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
    Factor,
    Label,
    List,
    Lookalike,
    Minor,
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

/// They are added through a shared reference, since the passes that only read the tokens make notes too.
#[derive(Clone, Debug, Default)]
pub(crate) struct Notes(RefCell<Vec<(Topic, Fault)>>);

impl Notes {
    pub fn add(&self, topic: Topic, offset: u32, message: impl std::fmt::Display) {
        let most = match topic {
            Topic::Absent | Topic::Call | Topic::Constant | Topic::Lookalike | Topic::Setting => {
                MOST_NOTES_ON_NAMES
            }
            Topic::Minor => usize::MAX,
            _ => 1,
        };
        let mut notes = self.0.borrow_mut();
        if notes.iter().filter(|(known, _)| *known == topic).count() < most {
            // A text may be read twice.
            let note = (topic, Fault::new(offset, message.to_string()));
            if !notes.contains(&note) {
                notes.push(note);
            }
        }
    }

    pub fn take(&self) -> Vec<Fault> {
        self.0.take().into_iter().map(|(_, note)| note).collect()
    }
}
