//! Dialect files: a base, and what differs from it in each mode and release.

use std::collections::BTreeMap;
use std::sync::{Arc, LazyLock, OnceLock};

use serde::Deserialize;
use serde::de::DeserializeOwned;
use toml::Spanned;
use toml::de::{DeTable, Deserializer};

use super::axes::{Axes, AxesEdit};
use super::format1;
use crate::layered::Layered;
use crate::pattern::syntax::{Effect, RUST_FILE, Syntax, SyntaxEdit};
use crate::pattern::tree::Flag;
use crate::shipped;
use crate::sourced::{self, Mistake, mistake};

const FORMAT: u32 = 2;

/// A built-in dialect's file, which describes its engine's newest release.
pub(super) struct BuiltIn {
    pub(super) name: &'static str,
    pub(super) text: &'static str,
    read: OnceLock<Arc<File>>,
}

/// Rust's first, then those without a base, so that of two that fit alike the original comes first.
pub(super) static BUILT_IN: LazyLock<Vec<BuiltIn>> = LazyLock::new(|| {
    // To parse every file for its name would slow each command down.
    let key = |text: &'static str, start: &str| {
        text.lines().find_map(|line| line.strip_prefix(start)?.split('"').nth(1))
    };
    let file =
        |(_, text)| Some(BuiltIn { name: key(text, "name =")?, text, read: OnceLock::new() });
    let mut all: Vec<_> = shipped::ending("dialect.toml").filter_map(file).collect();
    all.sort_by_key(|it| (it.text != RUST_FILE, key(it.text, "base =").is_some(), it.name));
    all
});

fn built_in_names() -> String {
    Vec::from_iter(BUILT_IN.iter().map(|file| file.name)).join(", ")
}

/// A mistake in a dialect file.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {message}")]
pub struct DialectError {
    pub(super) line: usize,
    pub(super) message: String,
}

pub(crate) type Release = [u32; 3];

/// The first dotted numbers in `version`.
pub(crate) fn release(version: &str) -> Option<Release> {
    let numbers = &version[version.find(|c: char| c.is_ascii_digit())?..];
    let numbers = numbers.split(|c: char| !c.is_ascii_digit() && c != '.').next()?;
    let mut numbers = numbers.split('.').map(|number| number.parse().unwrap_or(0));
    Some(std::array::from_fn(|_| numbers.next().unwrap_or(0)))
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
struct Keys {
    format: u32,
    name: Spanned<String>,
    #[serde(default)]
    about: String,
    base: Option<Spanned<String>>,
    /// A release of the base, or `own` for the one that this engine reports. Else its newest.
    base_version: Option<Spanned<String>>,
    /// The base's modes that are always on.
    #[serde(default)]
    base_modes: Vec<Spanned<String>>,
    #[serde(default)]
    syntax: SyntaxEdit,
    #[serde(default)]
    meaning: AxesEdit,
    #[serde(default)]
    modes: BTreeMap<Spanned<String>, Mode>,
    #[serde(default)]
    releases: Vec<Releases>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct Mode {
    /// The modes that cannot be on with it.
    #[serde(default)]
    excludes: Vec<Spanned<String>>,
    #[serde(default)]
    syntax: SyntaxEdit,
    #[serde(default)]
    meaning: AxesEdit,
}

/// How the releases from `since` up to, and without, `before` differ.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct Releases {
    since: Option<Spanned<String>>,
    before: Option<Spanned<String>>,
    mode: Option<Spanned<String>>,
    #[serde(default)]
    syntax: SyntaxEdit,
    #[serde(default)]
    meaning: AxesEdit,
}

impl Releases {
    fn hold(&self, version: Option<Release>) -> bool {
        let bound = |bound: &Option<Spanned<String>>| release(bound.as_ref()?.get_ref());
        version.is_some_and(|version| {
            bound(&self.since).is_none_or(|since| since <= version)
                && bound(&self.before).is_none_or(|before| version < before)
        })
    }
}

pub(super) enum Origin {
    BuiltIn,
    User,
    /// Lines that are tried on top of this file, which stands in for a `base`.
    Over(Arc<File>),
}

#[derive(Debug)]
pub(super) struct File {
    pub(super) text: String,
    pub(super) is_built_in: bool,
    keys: Keys,
    base: Option<Arc<File>>,
}

impl File {
    pub(super) fn built_in(name: &str) -> Option<Arc<File>> {
        let file = BUILT_IN.iter().find(|file| file.name == name)?;
        let read =
            || File::read(file.text, Origin::BuiltIn).expect("a test reads each built-in file");
        Some(file.read.get_or_init(read).clone())
    }

    pub(super) fn read(text: &str, origin: Origin) -> Result<Arc<File>, DialectError> {
        File::try_read(text, origin).map(Arc::new).map_err(|(offset, message)| DialectError {
            line: 1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count(),
            message,
        })
    }

    fn try_read(text: &str, origin: Origin) -> Result<File, Mistake> {
        let mut table = DeTable::parse(text).map_err(mistake)?;
        // A later format may have keys that this one would call mistakes.
        #[derive(Deserialize)]
        struct Head {
            format: Spanned<u32>,
        }
        let format = deserialize::<Head>(&table)?.format;
        match *format.get_ref() {
            1 => format1::migrate(table.get_mut())?,
            FORMAT => sourced::strip(table.get_mut())?,
            _ => {
                let message = format!("this rederive reads formats 1 to {FORMAT}, not {format}");
                return Err((format.span().start, message));
            }
        }
        let (keys, is_built_in): (Keys, _) =
            (deserialize(&table)?, matches!(origin, Origin::BuiltIn));
        let base = match (origin, &keys.base) {
            (Origin::Over(base), _) => Some(base),
            (_, Some(name)) => Some(
                File::built_in(name.get_ref())
                    .ok_or_else(|| (name.span().start, unknown(name.get_ref())))?,
            ),
            (_, None) => None,
        };
        let file = File { text: text.to_owned(), is_built_in, keys, base };
        if !is_built_in {
            check_largest_counts(&table)?;
        }
        file.check()?;
        Ok(file)
    }

    fn check(&self) -> Result<(), Mistake> {
        let keys = &self.keys;
        let refuse =
            |text: &Spanned<String>, why: &str| Err((text.span().start, format!("`{text}` {why}")));
        for name in keys.modes.keys().chain([&keys.name]) {
            let is_plain = |c: char| c.is_ascii_alphanumeric() || "-_.".contains(c);
            if name.get_ref().is_empty() || !name.get_ref().chars().all(is_plain) {
                return refuse(name, "is not a name: use ASCII letters, digits, `-`, `_` and `.`");
            }
        }
        let bounds = keys.releases.iter().flat_map(|it| it.since.iter().chain(&it.before));
        let pinned = keys.base_version.iter().filter(|version| version.get_ref() != "own");
        if let Some(version) = bounds.chain(pinned).find(|it| release(it.get_ref()).is_none()) {
            return refuse(version, "is not a version: expected dotted numbers");
        }
        let modes = self.modes();
        let is_unknown = |name: &str| !modes.contains(&name);
        let not_a_mode = format!(
            "is not a mode: the modes are {}",
            if modes.is_empty() { "none".into() } else { modes.join(", ") }
        );
        let mut named = keys
            .releases
            .iter()
            .flat_map(|it| &it.mode)
            .chain(&keys.base_modes)
            .chain(keys.modes.values().flat_map(|mode| &mode.excludes));
        if let Some(mode) = named.find(|mode| is_unknown(mode.get_ref())) {
            return refuse(mode, &not_a_mode);
        }
        let (syntax, axes) = self.resolve(None, &[]);
        // Format 1 lets a file take away a quirk that its base lacks.
        let is_given = |name: &&str| self.rules().any(|(other, is_on)| is_on && other == *name);
        let mut removed = self.own_rules().filter(|(_, is_on)| !is_on).map(|(name, _)| name);
        if let Some(name) = removed.find(|name| keys.format > 1 && !is_given(name)) {
            let message = format!("there is no rule `{name}` to remove, here or in the base");
            return Err((self.text.find(name).unwrap_or(0), message));
        }
        if syntax.name.is_empty() || axes.largest_count == 0 {
            let names = built_in_names();
            return Err((0, format!("the file needs a `base`, one of {names}")));
        }
        let tables = [&syntax.flags, &syntax.outer_flags, &syntax.settings];
        for effect in tables.iter().flat_map(|table| table.iter()).flat_map(|(_, effects)| effects)
        {
            if let Effect::Mode(mode, _) | Effect::Switch(Flag::Mode(mode)) = effect
                && is_unknown(mode)
            {
                return Err((self.text.rfind(mode).unwrap_or(0), format!("`{mode}` {not_a_mode}")));
            }
        }
        Ok(())
    }

    /// The name of each rule that a table gives, or removes.
    fn own_rules(&self) -> impl Iterator<Item = (&str, bool)> {
        let modes = self.keys.modes.values().map(|mode| &mode.meaning);
        let releases = self.keys.releases.iter().map(|releases| &releases.meaning);
        let tables = [&self.keys.meaning].into_iter().chain(modes).chain(releases);
        let rules = tables.flat_map(|table| table.rules.iter().flatten());
        rules.map(|(name, edit)| (name.as_str(), edit.0.is_some()))
    }

    fn rules(&self) -> impl Iterator<Item = (&str, bool)> {
        std::iter::successors(Some(self), |file| file.base.as_deref()).flat_map(File::own_rules)
    }

    pub(super) fn name(&self) -> &str {
        self.keys.name.get_ref()
    }

    pub(super) fn about(&self) -> &str {
        &self.keys.about
    }

    /// Its own and its base's, sorted.
    pub(super) fn modes(&self) -> Vec<&str> {
        let mut modes = self.base.as_ref().map_or_else(Vec::new, |base| base.modes());
        modes.extend(self.keys.modes.keys().map(|name| name.get_ref().as_str()));
        modes.sort_unstable();
        modes.dedup();
        modes
    }

    /// Whether `mode` rules out one of the `others`.
    pub(super) fn excludes(&self, mode: &str, others: &[&str]) -> bool {
        let mut own = self.keys.modes.get(mode).into_iter().flat_map(|mode| &mode.excludes);
        own.any(|other| others.contains(&other.get_ref().as_str()))
            || self.base.as_ref().is_some_and(|base| base.excludes(mode, others))
    }

    /// The releases at which it changed.
    pub(super) fn bounds(&self) -> Vec<Release> {
        let follows = self.keys.base_version.as_ref().is_some_and(|it| it.get_ref() == "own");
        let inherited = self.base.iter().filter(|_| follows).flat_map(|base| base.bounds());
        let own = self.keys.releases.iter().filter_map(|it| release(it.before.as_ref()?.get_ref()));
        own.chain(inherited).collect()
    }

    /// The modes that are always on.
    pub(super) fn base_modes(&self) -> Vec<&str> {
        let mut modes = self.base.as_ref().map_or_else(Vec::new, |base| base.base_modes());
        modes.extend(self.keys.base_modes.iter().map(|name| name.get_ref().as_str()));
        modes
    }

    /// The tables of one release, in these modes. A mode has the last word.
    pub(super) fn resolve(&self, version: Option<Release>, modes: &[&str]) -> (Syntax, Axes) {
        let mut tables = Default::default();
        self.apply(&mut tables, version, None);
        modes.iter().for_each(|mode| self.apply(&mut tables, version, Some(mode)));
        tables
    }

    fn apply(&self, tables: &mut (Syntax, Axes), version: Option<Release>, mode: Option<&str>) {
        if let Some(base) = &self.base {
            let pinned = self.keys.base_version.as_ref().map(|pinned| pinned.get_ref().as_str());
            let base_version =
                if pinned == Some("own") { version } else { pinned.and_then(release) };
            base.apply(tables, base_version, mode);
        }
        let own = match mode {
            None => Some((&self.keys.syntax, &self.keys.meaning)),
            Some(mode) => self.keys.modes.get(mode).map(|mode| (&mode.syntax, &mode.meaning)),
        };
        let is_due = |it: &&Releases| {
            it.hold(version) && it.mode.as_ref().map(|it| it.get_ref().as_str()) == mode
        };
        let releases = self.keys.releases.iter().filter(is_due);
        for (syntax, meaning) in own.into_iter().chain(releases.map(|it| (&it.syntax, &it.meaning)))
        {
            tables.0.apply(syntax);
            tables.1.apply(meaning);
        }
    }
}

fn deserialize<T: DeserializeOwned>(table: &Spanned<DeTable<'_>>) -> Result<T, Mistake> {
    T::deserialize(Deserializer::from(table.clone())).map_err(mistake)
}

/// 0 would leave out every repetition, in whichever mode or release it stands.
fn check_largest_counts(table: &Spanned<DeTable<'_>>) -> Result<(), Mistake> {
    #[derive(Default, Deserialize)]
    #[serde(default, rename_all = "kebab-case")]
    struct Counts {
        largest_count: Option<Spanned<u32>>,
        meaning: Option<Box<Counts>>,
        modes: BTreeMap<String, Counts>,
        releases: Vec<Counts>,
    }
    let all: Counts = deserialize(table)?;
    let tables = [&all].into_iter().chain(all.modes.values()).chain(&all.releases);
    let mut counts = tables.filter_map(|it| it.meaning.as_ref()?.largest_count.as_ref());
    counts.find(|count| *count.get_ref() == 0).map_or(Ok(()), |zero| {
        let way_out = r#"for an engine without counts, write `features = ["-counted"]`"#;
        Err((zero.span().start, format!("`largest-count` must be at least 1; {way_out}")))
    })
}

/// What to say of a name that is no built-in dialect's.
pub(crate) fn unknown(name: &str) -> String {
    let names = built_in_names();
    format!("there is no dialect `{}`: the dialects are {names}", crate::escape::line(name))
}
