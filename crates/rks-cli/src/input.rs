//! Reads the texts that the command line names.

use std::path::Path;

use rks_job::Source;
use rks_job::expr::{Compiler, decode, is_kira};

use crate::arguments::Common;
use crate::console::note;
use crate::failure::{Failure, refuse};
use crate::files;

const NO_INPUT: &str = "no input: name a file, - for standard input, or -e 'TEXT'";

/// The files in order, and then the expressions.
pub fn read(arguments: &Common) -> Result<Vec<Source>, Failure> {
    let files = arguments.files.iter().map(|path| read_file(path));
    let inline = arguments.expressions.iter().map(|text| Ok(text.into()));
    let sources: Vec<Source> = files.chain(inline).collect::<Result<_, _>>()?;
    if sources.is_empty() {
        return refuse(NO_INPUT);
    }
    Ok(sources)
}

/// All files, folders and expressions as one text.
pub fn read_system(arguments: &Common) -> Result<Source, Failure> {
    let read_path = |path: &std::path::PathBuf| match path.is_dir() {
        true => read_folder(path, arguments.quiet),
        false => read_file(path),
    };
    let inline = arguments.expressions.iter().map(|text| Ok(text.into()));
    let mut parts: Vec<Source> = arguments
        .files
        .iter()
        .map(read_path)
        .chain(inline)
        .collect::<Result<_, _>>()?;
    if parts.len() < 2 {
        return parts.pop().map_or_else(|| refuse(NO_INPUT), Ok);
    }
    let are_kira = parts.iter().all(|part| is_kira(part.text()));
    let mut all = Source::default();
    for part in parts {
        if all.text().len() + part.text().len() > Compiler::MAX_TEXT {
            return Err(files::too_long("the system"));
        }
        all.append(part);
        // The last equation of a text need not end itself.
        if !are_kira {
            all.append(";".into());
        }
    }
    Ok(all)
}

/// All files of a folder in sorted order, as one text.
fn read_folder(folder: &Path, is_quiet: bool) -> Result<Source, Failure> {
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
