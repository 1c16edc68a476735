//! Groups of findings, as a command lists them at its end.

use serde_json::{Value, json};

use super::output::{self, Output};
use super::status::Error;
use crate::escape;
use crate::report::merged::Group;
use crate::report::terminal;

/// Prints the known groups, and then, where the eye lands, the new ones in the order that they
/// are in. Gives their JSON objects.
pub(super) fn show(groups: &[Group], output: Output) -> Result<Vec<Value>, Error> {
    let mut groups: Vec<_> = groups.iter().collect();
    groups.sort_by_key(|group| group.finding.known.is_none());
    let (mut objects, mut ranks) = (Vec::new(), 1..);
    for Group { finding, file, count } in groups {
        let file = Some(&**file).filter(|file| !file.as_os_str().is_empty());
        let name = file.map(|file| file.to_string_lossy());
        output.text(output::finding(finding, file))?;
        output
            .text(terminal::row("file", &escape::line(name.as_deref().unwrap_or("not saved"))))?;
        let mut object = finding.to_json();
        (object["file"], object["count"]) = (json!(name), json!(count));
        object["rank"] = json!(finding.known.is_none().then(|| ranks.next()));
        objects.push(object);
    }
    Ok(objects)
}
