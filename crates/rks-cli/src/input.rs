//! Reads the text that the command line names, and shows where it is wrong.

use std::path::Path;

use rks_expr::{Compiler, Diagnostic, Program, decode};

use crate::arguments::Common;
use crate::console::say;
use crate::failure::Failure;
use crate::files;

/// Characters shown on each side of a fault.
const EXCERPT: usize = 40;

/// The library's advice names its options in words.
const ADVICE: [(&str, &str); 6] = [
    ("declare the unknowns", "give --for to name the unknowns"),
    ("declare the variables", "give --vars"),
    ("declare the function `", "give `--functions "),
    ("declare the imaginary unit `", "give `--imaginary "),
    (
        "collect the terms of a table of rules",
        "give --collect for a table of rules",
    ),
    ("or solve it", "or use `rks solve`"),
];

pub struct Input {
    /// Empty for text from the command line.
    pub label: String,
    pub text: String,
    /// Whether a checksum has shown that its end is not missing.
    pub is_complete: bool,
    /// For the text of a folder: where each file starts, and its name.
    files: Vec<(usize, String)>,
}

/// The files in order, and then the expressions.
pub fn read(arguments: &Common) -> Result<Vec<Input>, Failure> {
    let inline = arguments
        .expressions
        .iter()
        .map(|text| Ok(Input::unnamed(text.clone())));
    let inputs: Vec<Input> = arguments
        .files
        .iter()
        .map(|path| read_file(path))
        .chain(inline)
        .collect::<Result<_, _>>()?;
    if inputs.is_empty() {
        return Err(Failure::Input(
            "no input: name a file, - for standard input, or -e 'TEXT'".into(),
        ));
    }
    Ok(inputs)
}

/// All files of a folder in sorted order, as one text with a blank line after each.
pub fn read_folder(folder: &Path, is_quiet: bool) -> Result<Input, Failure> {
    let (paths, notes) = files::in_folder(folder)?;
    for note in notes.iter().filter(|_| !is_quiet) {
        say(format_args!("note: {note}"));
    }
    let mut all = Input::named(&folder.display().to_string(), String::new());
    for path in paths {
        let file = read_file(&path)?;
        if all.text.len() + file.text.len() > Compiler::MAX_TEXT {
            return Err(files::too_long(&all.label));
        }
        all.files.push((all.text.len(), file.label));
        all.text.extend([&file.text, "\n\n"]);
    }
    Ok(all)
}

pub fn read_file(path: &Path) -> Result<Input, Failure> {
    let label = match path.to_str() {
        Some("-") => "standard input".into(),
        _ => path.display().to_string(),
    };
    let (bytes, is_complete) = files::read(path, &label)?;
    let text = decode(bytes).map_err(|error| Failure::Input(format!("{label}: {error}")))?;
    Ok(Input {
        is_complete,
        ..Input::named(&label, text)
    })
}

pub fn compiler(arguments: &Common) -> Compiler {
    let mut compiler = Compiler::new().max_coefficient_bits(arguments.max_coefficient_bits);
    if let Some(names) = &arguments.vars {
        compiler = compiler.variables(&names.0);
    }
    if let Some(names) = &arguments.functions {
        compiler = compiler.functions(&names.0);
    }
    if let Some(name) = &arguments.imaginary {
        compiler = compiler.imaginary(name);
    }
    if let Some(field) = arguments.modulus {
        compiler = compiler.modulus(field);
    }
    compiler
}

impl Input {
    pub fn named(label: &str, text: String) -> Self {
        Self {
            label: label.into(),
            text,
            is_complete: false,
            files: Vec::new(),
        }
    }

    pub fn unnamed(text: String) -> Self {
        Self::named("", text)
    }

    pub fn compile(&self, compiler: &Compiler, shows_notes: bool) -> Result<Program, Failure> {
        let program = compiler
            .compile(&self.text)
            .map_err(|error| self.failure(&error))?;
        self.show_notes(&program, shows_notes);
        Ok(program)
    }

    pub fn failure(&self, error: &Diagnostic) -> Failure {
        let message = format!("{}\n{}", self.describe(error), self.excerpt(error));
        if error.is_limit() {
            Failure::Run(message)
        } else {
            Failure::Input(message)
        }
    }

    pub fn show_notes(&self, program: &Program, are_wanted: bool) {
        for note in program.notes().iter().filter(|_| are_wanted) {
            say(format_args!("note: {}", self.describe(note)));
        }
    }

    fn describe(&self, diagnostic: &Diagnostic) -> String {
        let message = ADVICE.iter().fold(
            diagnostic.message().to_owned(),
            |message, (words, option)| message.replace(words, option),
        );
        let (label, line) = match self
            .files
            .iter()
            .rfind(|(start, _)| *start <= diagnostic.offset())
        {
            Some((start, label)) => (
                label,
                1 + self.text[*start..diagnostic.offset()].matches('\n').count(),
            ),
            None => (&self.label, diagnostic.line()),
        };
        let colon = if label.is_empty() { "" } else { ": " };
        format!(
            "{label}{colon}line {line}, column {}: {message}",
            diagnostic.column()
        )
    }

    /// The line around the fault, with a caret under it.
    fn excerpt(&self, diagnostic: &Diagnostic) -> String {
        let (before, after) = self.text.split_at(diagnostic.offset());
        let visible = |side: &mut dyn Iterator<Item = char>| -> Vec<char> {
            side.take_while(|&c| c != '\n' && c != '\r')
                .take(EXCERPT)
                .map(|c| if c.is_control() { ' ' } else { c })
                .collect()
        };
        let before = visible(&mut before.chars().rev());
        let after = visible(&mut after.chars());
        let line: String = before.iter().rev().chain(&after).collect();
        format!(
            "  {}\n  {:>width$}",
            line.trim_end(),
            "^",
            width = before.len() + 1
        )
    }
}
