//! Reads the texts that the command line names.

use std::path::Path;

use rks_job::Source;
use rks_job::expr::{Compiler, decode};

use crate::arguments::Common;
use crate::console::note;
use crate::failure::{Failure, refuse};
use crate::files;

/// The files in order, and then the expressions.
pub fn read(arguments: &Common) -> Result<Vec<Source>, Failure> {
    let files = arguments.files.iter().map(|path| read_file(path));
    let inline = arguments.expressions.iter().map(|text| Ok(text.into()));
    let sources: Vec<Source> = files.chain(inline).collect::<Result<_, _>>()?;
    if sources.is_empty() {
        return refuse("no input: name a file, - for standard input, or -e 'TEXT'");
    }
    Ok(sources)
}

/// All files of a folder in sorted order, as one text.
pub fn read_folder(folder: &Path, is_quiet: bool) -> Result<Source, Failure> {
    let (paths, notes) = files::in_folder(folder)?;
    notes.iter().filter(|_| !is_quiet).for_each(note);
    let label = folder.display().to_string();
    let mut all = Source::default().labelled(&label);
    for path in paths {
        let file = read_file(&path)?;
        if all.text().len() + file.text().len() > Compiler::MAX_TEXT {
            return Err(files::too_long(&label));
        }
        all.append(file);
    }
    Ok(all)
}

pub fn read_file(path: &Path) -> Result<Source, Failure> {
    let label = match path.to_str() {
        Some("-") => "standard input".into(),
        _ => path.display().to_string(),
    };
    let (bytes, is_complete) = files::read(path, &label)?;
    let text = decode(bytes).map_err(|error| Failure::Input(format!("{label}: {error}")))?;
    Ok(Source::from(text).labelled(label).complete(is_complete))
}
