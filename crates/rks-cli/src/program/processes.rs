//! The processes that belong to the copies of a program, as Linux lists them.

use std::collections::HashSet;

pub struct Process {
    pub id: u32,
    parent: u32,
    pub group: u32,
    pub is_stopped: bool,
    /// The clock ticks that it and the children that it has waited for have computed.
    pub ticks: u64,
}

fn process(entry: std::io::Result<std::fs::DirEntry>) -> Option<Process> {
    let entry = entry.ok()?;
    let id = entry.file_name().to_str()?.parse().ok()?;
    let status = std::fs::read_to_string(entry.path().join("stat")).ok()?;
    // The name, which stands in brackets, may hold blanks and brackets itself.
    let fields: Vec<&str> = status.rsplit_once(')')?.1.split_whitespace().collect();
    let times = fields
        .get(11..15)?
        .iter()
        .map(|field| field.parse::<u64>().ok());
    Some(Process {
        id,
        is_stopped: *fields.first()? == "T",
        parent: fields.get(1)?.parse().ok()?,
        group: fields.get(2)?.parse().ok()?,
        ticks: times.sum::<Option<u64>>()?,
    })
}

/// The members of these process groups, their descendants, and the members of the groups that those
/// have founded, as `timeout` does. It is empty where the system has no `/proc`.
pub fn family(groups: &[u32]) -> Vec<Process> {
    let entries = std::fs::read_dir("/proc").into_iter().flatten();
    let mut others: Vec<Process> = entries.filter_map(process).collect();
    // A group has the number of its founder, so one set serves for parents and for groups.
    let mut known: HashSet<u32> = groups.iter().copied().collect();
    let mut family = Vec::new();
    loop {
        let before = family.len();
        family.extend(others.extract_if(.., |process| {
            [process.id, process.parent, process.group]
                .iter()
                .any(|id| known.contains(id))
        }));
        if family.len() == before {
            return family;
        }
        known.extend(family[before..].iter().map(|process| process.id));
    }
}
