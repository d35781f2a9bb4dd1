//! `--verbose`: prints each stage with its probes and time as it ends, and why attempts fail.
//!
//! The libraries report through `tracing`. This subscriber takes the place of `tracing-subscriber`,
//! which would add a tenth to the time of a build for the sake of these two kinds of line.

use std::collections::HashMap;
use std::fmt::{self, Write};
use std::sync::Mutex;
use std::time::Instant;

use tracing::field::{Field, Visit};
use tracing::span::{Attributes, Id, Record};
use tracing::{Event, Metadata, Subscriber};

use crate::console::say;
use crate::locks::lock;

pub fn start() {
    // Only a second call could fail.
    let _ = tracing::subscriber::set_global_default(Printer::default());
}

#[derive(Default)]
struct Printer(Mutex<Stages>);

#[derive(Default)]
struct Stages {
    last_id: u64,
    open: HashMap<u64, (Line, Instant)>,
}

/// A stage's name or an event's message, and then the other fields.
#[derive(Default)]
struct Line {
    title: String,
    fields: String,
}

impl Visit for Line {
    fn record_str(&mut self, field: &Field, value: &str) {
        self.record_debug(field, &format_args!("{value}"));
    }

    fn record_debug(&mut self, field: &Field, value: &dyn fmt::Debug) {
        let _ = match field.name() {
            "name" | "message" => write!(self.title, "{value:?}"),
            name => write!(self.fields, " {name}={value:?}"),
        };
    }
}

impl Subscriber for Printer {
    fn enabled(&self, metadata: &Metadata<'_>) -> bool {
        metadata.target().starts_with("rks")
    }

    fn new_span(&self, attributes: &Attributes<'_>) -> Id {
        let mut line = Line::default();
        attributes.record(&mut line);
        let mut stages = lock(&self.0);
        stages.last_id += 1;
        let id = stages.last_id;
        stages.open.insert(id, (line, Instant::now()));
        Id::from_u64(id)
    }

    fn record(&self, span: &Id, values: &Record<'_>) {
        if let Some((line, _)) = lock(&self.0).open.get_mut(&span.into_u64()) {
            values.record(line);
        }
    }

    fn event(&self, event: &Event<'_>) {
        let mut line = Line::default();
        event.record(&mut line);
        say(format_args!("{}:{}", line.title, line.fields));
    }

    fn try_close(&self, span: Id) -> bool {
        if let Some((line, started)) = lock(&self.0).open.remove(&span.into_u64()) {
            let seconds = started.elapsed().as_secs_f64();
            let Line { title, fields } = line;
            say(format_args!("{title}:{fields} seconds={seconds:.3}"));
        }
        true
    }

    fn record_follows_from(&self, _: &Id, _: &Id) {}

    fn enter(&self, _: &Id) {}

    fn exit(&self, _: &Id) {}
}
