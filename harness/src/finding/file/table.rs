//! One `[[test]]` table of the `regex-test` format: a search and its matches.

use std::fmt::{self, Write};

use rederive_oracle::search::{Match, Span};
use serde::{Deserialize, Serialize};

use crate::case::{Case, Operation, Options, Search};
use crate::dialect::Dialect;
use crate::escape;
use crate::pattern::Pattern;
use crate::pattern::tree::{Node, is_visible};

/// One `[[test]]` table.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub(crate) struct Test {
    #[serde(default)]
    pub(crate) name: String,
    regex: Regexes,
    haystack: String,
    bounds: Option<Bounds>,
    matches: Vec<StoredMatch>,
    pub(crate) match_limit: Option<usize>,
    #[serde(default = "yes")]
    pub(crate) compiles: bool,
    #[serde(default)]
    anchored: bool,
    #[serde(default)]
    case_insensitive: bool,
    #[serde(default)]
    unescape: bool,
    #[serde(default = "yes")]
    unicode: bool,
    #[serde(default = "yes")]
    utf8: bool,
    #[serde(default)]
    line_terminator: String,
    #[serde(default)]
    pub(crate) match_kind: MatchKind,
    #[serde(default)]
    pub(crate) search_kind: SearchKind,
}

fn yes() -> bool {
    true
}

#[derive(Clone, Debug, Deserialize)]
#[serde(untagged, expecting = "`regex` must be a string or a list of strings")]
enum Regexes {
    One(String),
    Many(Vec<String>),
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(expecting = "bounds such as [1, 4]")]
struct Bounds {
    start: usize,
    end: usize,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum MatchKind {
    All,
    #[default]
    LeftmostFirst,
    LeftmostLongest,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum SearchKind {
    Earliest,
    #[default]
    Leftmost,
    Overlapping,
}

/// A match in the shortest of the format's four forms. JSON takes the same forms.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(try_from = "MatchForm", into = "MatchForm")]
pub(crate) struct StoredMatch(pub(crate) Match);

#[derive(Serialize, Deserialize)]
#[serde(
    untagged,
    expecting = "a match must be [0, 1], [[0, 1], []], { id = 0, span = [0, 1] } or \
                 { id = 0, spans = [[0, 1], []] }"
)]
enum MatchForm {
    Span([usize; 2]),
    Spans(Vec<Vec<usize>>),
    PatternSpan { id: usize, span: [usize; 2] },
    PatternSpans { id: usize, spans: Vec<Vec<usize>> },
}

impl TryFrom<MatchForm> for StoredMatch {
    type Error = &'static str;

    fn try_from(form: MatchForm) -> Result<Self, Self::Error> {
        let (pattern, spans) = match form {
            MatchForm::Span(span) => (0, vec![span.to_vec()]),
            MatchForm::Spans(spans) => (0, spans),
            MatchForm::PatternSpan { id, span } => (id, vec![span.to_vec()]),
            MatchForm::PatternSpans { id, spans } => (id, spans),
        };
        let mut spans = spans.iter().map(|span| match span[..] {
            [] => Ok(None),
            [start, end] => Ok(Some(Span::new(start, end))),
            _ => Err("a span must be [start, end], or [] for a group that took no part"),
        });
        let span = spans.next().transpose()?.flatten().ok_or("a match must have a span")?;
        Ok(Self(Match { pattern, span, groups: spans.collect::<Result<_, _>>()? }))
    }
}

impl From<StoredMatch> for MatchForm {
    fn from(StoredMatch(found): StoredMatch) -> Self {
        let span = [found.span.start, found.span.end];
        let groups = found.groups.iter().map(|group| group.iter().flat_map(|g| [g.start, g.end]));
        let spans = std::iter::once(span.to_vec()).chain(groups.map(Vec::from_iter)).collect();
        match (found.pattern, found.groups.is_empty()) {
            (0, true) => MatchForm::Span(span),
            (0, false) => MatchForm::Spans(spans),
            (id, true) => MatchForm::PatternSpan { id, span },
            (id, false) => MatchForm::PatternSpans { id, spans },
        }
    }
}

/// Matches as the value of the key `matches`.
pub(crate) fn show_matches(matches: &[Match]) -> String {
    let show = |found: &Match| match StoredMatch(found.clone()).into() {
        MatchForm::Span(span) => format!("{span:?}"),
        MatchForm::Spans(spans) => format!("{spans:?}"),
        MatchForm::PatternSpan { id, span } => format!("{{ id = {id}, span = {span:?} }}"),
        MatchForm::PatternSpans { id, spans } => format!("{{ id = {id}, spans = {spans:?} }}"),
    };
    format!("[{}]", matches.iter().map(show).collect::<Vec<_>>().join(", "))
}

impl Test {
    /// A leftmost-first test of one search.
    pub(super) fn new(
        name: &str,
        texts: &[&str],
        case: &Case,
        search: &Search,
        matches: &[Match],
    ) -> Test {
        let haystack = escape::haystack(&search.haystack);
        let Span { start, end } = search.bounds;
        Test {
            name: name.to_owned(),
            regex: Regexes::Many(texts.iter().map(|&text| text.to_owned()).collect()),
            unescape: haystack.as_bytes() != search.haystack,
            haystack,
            bounds: (search.starts_late() || search.ends_early()).then_some(Bounds { start, end }),
            matches: matches.iter().cloned().map(StoredMatch).collect(),
            match_limit: None,
            compiles: true,
            anchored: search.anchored,
            case_insensitive: case.options.case_insensitive,
            unicode: case.options.unicode,
            utf8: case.options.utf8,
            line_terminator: escape::haystack(&[case.options.line_terminator]),
            match_kind: MatchKind::default(),
            search_kind: SearchKind::default(),
        }
    }

    /// The keys of such a test that describe the search.
    pub(in crate::finding) fn keys_of(texts: &[&str], case: &Case, search: &Search) -> toml::Table {
        let text = Test::new("", texts, case, search, &[]).to_string().replacen("[[test]]", "", 1);
        let mut keys: toml::Table = text.parse().unwrap_or_default();
        keys.retain(|key, _| key != "name" && key != "matches");
        keys
    }

    /// A test of the first match in a whole haystack, which is plain text.
    pub(crate) fn of_first_match(regex: String, haystack: String, first: Option<Match>) -> Test {
        let case = Case::new(Pattern::from_tree(Node::Empty), haystack);
        let test = Test::new("", &[&regex], &case, &case.searches[0], first.as_slice());
        Test { name: regex, match_limit: Some(1), ..test }
    }

    pub(crate) fn regexes(&self) -> &[String] {
        match &self.regex {
            Regexes::One(text) => std::slice::from_ref(text),
            Regexes::Many(texts) => texts,
        }
    }

    pub(crate) fn matches(&self) -> Vec<Match> {
        self.matches.iter().map(|stored| stored.0.clone()).collect()
    }

    /// Every operation on the test's search, given its [`regexes`](Self::regexes) as patterns.
    pub(crate) fn case(&self, patterns: Vec<Pattern>) -> Result<Case, String> {
        let line_terminator = match escape::unescape(&self.line_terminator)[..] {
            [] => b'\n',
            [byte] => byte,
            _ => return Err("`line-terminator` must be one byte".into()),
        };
        let Test { case_insensitive, unicode, utf8, .. } = *self;
        let haystack = if self.unescape {
            escape::unescape(&self.haystack)
        } else {
            self.haystack.clone().into()
        };
        let bounds = self.bounds.map(|bounds| [bounds.start, bounds.end]);
        Ok(Case {
            patterns,
            options: Options { case_insensitive, unicode, utf8, line_terminator },
            modes: Vec::new(),
            tuning: Vec::new(),
            searches: vec![search(haystack, bounds, self.anchored)?],
            operations: Operation::ALL.to_vec(),
            arguments: Default::default(),
            asking: Default::default(),
        })
    }

    /// The test's case, with patterns read in the syntax of `dialect`, within the default limits.
    pub(crate) fn case_in(
        &self,
        dialect: &Dialect,
        flags: &str,
        any_text: bool,
    ) -> Result<Case, String> {
        let parse = if any_text { Dialect::parse_any } else { Dialect::parse };
        let patterns: Result<_, _> =
            self.regexes().iter().map(|text| parse(dialect, text, flags)).collect();
        self.case(patterns.map_err(|error| error.to_string())?)
    }
}

pub(super) fn search(
    haystack: Vec<u8>,
    bounds: Option<[usize; 2]>,
    anchored: bool,
) -> Result<Search, String> {
    let length = haystack.len();
    let [start, end] = bounds.unwrap_or([0, length]);
    if start > end || end > length {
        return Err(format!("the bounds {start}..{end} do not fit a haystack of {length} bytes"));
    }
    Ok(Search { haystack, bounds: Span::new(start, end), anchored })
}

/// Writes the keys that [`Test::new`] sets, and the two kinds, where they are not the default.
impl fmt::Display for Test {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "[[test]]\nname = {}", quote(&self.name))?;
        match &self.regexes().iter().map(|text| quote(text)).collect::<Vec<_>>()[..] {
            [one] => writeln!(f, "regex = {one}")?,
            many => writeln!(f, "regex = [{}]", many.join(", "))?,
        }
        writeln!(f, "haystack = {}", quote(&self.haystack))?;
        if let Some(Bounds { start, end }) = self.bounds {
            writeln!(f, "bounds = [{start}, {end}]")?;
        }
        writeln!(f, "matches = {}", show_matches(&self.matches()))?;
        let terminator = format!("line-terminator = {}", quote(&self.line_terminator));
        let settings = [
            (!self.compiles, "compiles = false"),
            (self.anchored, "anchored = true"),
            (self.case_insensitive, "case-insensitive = true"),
            (self.unescape, "unescape = true"),
            (!self.unicode, "unicode = false"),
            (!self.utf8, "utf8 = false"),
            (self.line_terminator != r"\n", &terminator),
            (self.match_kind == MatchKind::All, "match-kind = 'all'"),
            (self.match_kind == MatchKind::LeftmostLongest, "match-kind = 'leftmost-longest'"),
            (self.search_kind == SearchKind::Overlapping, "search-kind = 'overlapping'"),
        ];
        settings.iter().filter(|(set, _)| *set).try_for_each(|(_, line)| writeln!(f, "{line}"))
    }
}

/// A TOML 1.0 string in which every letter can be seen.
pub(in crate::finding) fn quote(text: &str) -> String {
    if text.chars().all(|letter| is_visible(letter) && letter != '\'') {
        return format!("'{text}'");
    }
    let mut out = String::from('"');
    for letter in text.chars() {
        let _ = match letter {
            '"' | '\\' => write!(out, "\\{letter}"),
            '\n' => write!(out, r"\n"),
            _ if is_visible(letter) => write!(out, "{letter}"),
            ..='\u{FFFF}' => write!(out, r"\u{:04X}", u32::from(letter)),
            _ => write!(out, r"\U{:08X}", u32::from(letter)),
        };
    }
    out + "\""
}
