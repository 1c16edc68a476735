//! What `fuzz` says when its campaign is over.

use std::collections::BTreeMap;
use std::path::Path;

use serde_json::json;

use super::groups;
use super::output::Output;
use super::status::{Outcome, Status};
use crate::campaign::Summary;
use crate::engine::spec::Spec;
use crate::escape;
use crate::finding::Notice;
use crate::report::merged::{self, Group};
use crate::report::reproducer::Reproducer;
use crate::report::{coverage, reach};

pub(super) struct Ending<'a> {
    pub(super) groups: Vec<Group>,
    /// By engine.
    pub(super) baselines: BTreeMap<String, String>,
    pub(super) notices: Vec<Notice>,
    pub(super) folder: &'a Path,
    /// The list that new findings would go to.
    pub(super) list: &'a Path,
}

/// `None` if no program can be written for `group`.
fn how_to_reproduce(Group { finding, file, .. }: &Group, summary: &Summary) -> Option<String> {
    let was_named = summary.engines.contains_key(&finding.engine);
    let own = match was_named.then(|| Spec::parse(&finding.engine)) {
        Some(Ok(Spec::Folder(manifest, _))) if manifest.folder.is_some() => Some(manifest),
        _ => None,
    };
    Reproducer::of(finding, own.as_deref()).ok()?;
    let engine = own.map(|_| format!(" --engine {}", escape::argument(&finding.engine)));
    let (file, engine) = (escape::shell_path(&file.to_string_lossy()), engine.unwrap_or_default());
    Some(format!("To get the first as a standalone program: rederive reproduce {file}{engine}"))
}

impl Ending<'_> {
    pub(super) fn show(&self, summary: &Summary, output: Output) -> Outcome {
        let objects = groups::show(&self.groups, output)?;
        let each = self.groups.iter().map(|group| Status::of_campaign(&group.finding));
        let status = each.fold(Status::Holds, Status::and);
        let compared = |(engine, baseline)| format!("{engine} was compared with {baseline}");
        let remarks = (self.baselines.iter().map(compared))
            .chain(merged::passed_regressions(&self.groups))
            .chain(self.notices.iter().map(Notice::to_string));
        let [folder, list] = [self.folder, self.list].map(Path::to_string_lossy);
        let mut lines = vec![String::new(), coverage::text(summary)];
        lines.extend(remarks.map(|remark| format!("  {}", escape::line(&remark))));
        let first = self.groups.iter().find(|it| Status::of_campaign(&it.finding) == Status::Fails);
        lines.extend(first.and_then(|group| how_to_reproduce(group, summary)));
        lines.extend((status == Status::Fails).then(|| {
            let [folder, list] = [&folder, &list].map(|it| escape::shell_path(it));
            format!("To list the new findings as known: rederive accept {folder} --known {list}")
        }));
        lines.push(format!("{}, in {}", merged::headline(&self.groups), escape::line(&folder)));
        let claims = reach::claims(summary);
        lines.extend(claims.iter().map(|claim| format!("\n{claim}")));
        output.text(lines.join("\n"))?;
        output.json(&json!({
            "patterns": summary.patterns,
            "comparisons": summary.comparisons(),
            "unsupported": summary.unsupported(),
            "undecided": summary.undecided(),
            "weakened": summary.weakened(),
            "seconds": summary.seconds,
            "engine_seconds": summary.engine_seconds(),
            "seed": summary.seed,
            "findings": objects,
            "baselines": self.baselines,
            "entries_to_review": self.notices,
            "exhaustive": claims,
            "summary": summary,
        }))?;
        Ok(if summary.comparisons() == 0 { status.and(Status::Undecided) } else { status })
    }
}
