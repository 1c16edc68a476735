//! Certificates as files: one JSON object for each claim, with the claim's text inside.

use std::fmt;

use rederive_oracle::certificate::{Certificate, Refusal, UpTo};
use rederive_oracle::decide::{self, Claim, Method};
use rederive_oracle::ordered::{self, Scope};
use rederive_oracle::{Budget, Expr, Undecided};
use serde::{Deserialize, Serialize};

use super::setting::{Setting, StoredSyntax};
use super::{Comparison, Evidence, Notation, Question, Reader, Reading, Sense, Syntax, read_sides};

const FORMAT: &str = "rederive-certificate";
/// Rows name symbols and nodes by number, so a change in how they are numbered needs a new version.
/// Version 2 added dialects and ordered derivatives. A claim that needs neither is still version 1.
const VERSION: u32 = 2;
/// The `up_to` of a relation between ordered derivatives, which closes on equal lists alone.
const IDENTITY: &str = "identity";

/// What every version begins with.
#[derive(Debug, Serialize, Deserialize)]
struct Header {
    format: String,
    version: u32,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct StoredCertificate {
    #[serde(flatten)]
    header: Header,
    #[serde(flatten)]
    pub(crate) question: Question,
    pub(crate) notation: Notation,
    pub(crate) alphabet: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) setting: Option<Setting>,
    pub(crate) up_to: String,
    terms: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pairs: Option<Vec<(Vec<usize>, Vec<usize>)>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    goals: Option<Vec<String>>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    every_start: bool,
}

/// Why a certificate does not count as a proof of its claim.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Rejection {
    /// Its claim cannot be read.
    #[error("{0}")]
    Unreadable(String),
    #[error(transparent)]
    Refused(Refusal),
    #[error(transparent)]
    Undecided(Undecided),
}

impl StoredCertificate {
    pub(crate) fn new(question: Question, reader: &Reader<'_>, certificate: Certificate) -> Self {
        Self {
            header: Header { format: FORMAT.into(), version: 1 },
            question,
            notation: reader.notation,
            alphabet: reader.alphabet.into(),
            up_to: certificate.up_to.name().into(),
            terms: certificate.terms,
            pairs: Some(certificate.pairs),
            setting: None,
            goals: None,
            every_start: false,
        }
    }

    /// The certificate of a claim between two syntaxes; `None` if the evidence is no proof.
    pub(crate) fn of(
        question: Question,
        syntaxes: &[Syntax; 2],
        same: Sense,
        evidence: &Evidence,
    ) -> Option<Self> {
        let (up_to, terms, pairs, goals, every_start) = match evidence {
            Evidence::Plain(proof) => {
                let Certificate { up_to, terms, pairs } = proof.certificate();
                (up_to.name(), terms, Some(pairs), None, false)
            }
            Evidence::Ordered(proof) => {
                let ordered::Certificate { scope, terms, goals, .. } = proof.certificate();
                (IDENTITY, terms, None, Some(goals), scope.every_start)
            }
            Evidence::Against(_) | Evidence::Lacking(..) => return None,
        };
        Some(Self {
            header: Header { format: FORMAT.into(), version: VERSION },
            question,
            notation: Notation::Rust,
            alphabet: String::new(),
            setting: Some(Setting { same, sides: syntaxes.each_ref().map(StoredSyntax::of) }),
            up_to: up_to.into(),
            terms,
            pairs,
            goals,
            every_start,
        })
    }

    /// The size of the relation.
    pub(crate) fn size(&self) -> usize {
        self.pairs.as_ref().map_or(0, Vec::len) + self.goals.as_ref().map_or(0, Vec::len)
    }

    /// The certificates of a file in turn. Nothing follows an error, whose text names the line.
    pub(crate) fn parse_all(text: &str) -> impl Iterator<Item = Result<Self, String>> {
        let stream = || serde_json::Deserializer::from_str(text);
        let (mut headers, mut bodies) = (stream().into_iter::<Header>(), stream().into_iter());
        let mut failed = false;
        std::iter::from_fn(move || {
            let next = match headers.next().filter(|_| !failed)? {
                Err(error) => Err(format!("not a certificate: {error}")),
                Ok(Header { format, .. }) if format != FORMAT => {
                    Err(format!("not a certificate: its format is not `{FORMAT}`"))
                }
                Ok(Header { version, .. }) if !(1..=VERSION).contains(&version) => Err(format!(
                    "the certificate has version {version}, and this rederive reads versions 1 to {VERSION}"
                )),
                Ok(Header { version, .. }) => match bodies.next()? {
                    Ok(Self { ref setting, .. }) if setting.is_some() != (version == 2) => {
                        Err(format!(
                            "the certificate has version {version}, and version 2 is the one with `setting`"
                        ))
                    }
                    body => body.map_err(|error| format!("not a certificate: {error}")),
                },
            };
            failed = next.is_err();
            Some(next)
        })
    }

    /// Checks the relation against the claim, read afresh from its text within `reader`'s limits.
    /// It gives the reasons for which the claim leaves some letters out.
    pub(crate) fn check(
        &self,
        reader: Reader<'_>,
        budget: &Budget,
    ) -> Result<Vec<&'static str>, Rejection> {
        let lacks =
            |key: &str| Rejection::Unreadable(format!("not a certificate: missing field `{key}`"));
        let rejection = |refusal| match refusal {
            Refusal::Undecided(why) => Rejection::Undecided(why),
            refusal => Rejection::Refused(refusal),
        };
        let relation = self.question.relation.into();
        if self.up_to == IDENTITY {
            let setting = self.setting.as_ref().ok_or_else(|| lacks("setting"))?;
            let goals = self.goals.clone().ok_or_else(|| lacks("goals"))?;
            let [left, right] = self.readings(setting, reader)?;
            let comparison = Comparison::new(&left, &right, setting.same).relation(relation);
            comparison.open_question().map_or(Ok(()), |why| Err(Rejection::Undecided(why)))?;
            let scope = Scope::new(self.every_start, setting.same == Sense::Groups);
            let certificate = ordered::Certificate::new(scope, self.terms.clone(), goals);
            certificate.check(comparison.claim(), budget).map_err(rejection)?;
            return Ok(comparison.left_out);
        }
        let Some(&up_to) = UpTo::ALL.iter().find(|kind| kind.name() == self.up_to) else {
            return Err(Rejection::Unreadable("`up_to` names no kind of relation".into()));
        };
        let pairs = self.pairs.clone().ok_or_else(|| lacks("pairs"))?;
        let ([left, right], left_out) = self.languages(reader)?;
        let certificate = Certificate { up_to, terms: self.terms.clone(), pairs };
        certificate
            .check(Claim { left: &left, relation, right: &right }, budget)
            .map_err(rejection)?;
        Ok(left_out)
    }

    /// Whether a decider finds the claim false, as it never should once `check` has passed it.
    pub(crate) fn is_refuted(&self, reader: Reader<'_>, budget: &Budget) -> bool {
        let relation = self.question.relation.into();
        match &self.setting {
            Some(setting) => self.readings(setting, reader).is_ok_and(|[left, right]| {
                let comparison = Comparison::new(&left, &right, setting.same).relation(relation);
                comparison.decide(budget).holds() == Some(false)
            }),
            None => self.languages(reader).is_ok_and(|([left, right], _)| {
                let claim = Claim { left: &left, relation, right: &right };
                decide::decide(claim, Method::default(), budget).is_ok_and(|it| !it.holds())
            }),
        }
    }

    fn readings(&self, setting: &Setting, reader: Reader<'_>) -> Result<[Reading; 2], Rejection> {
        let open = |side: usize| setting.sides[side].open(reader).map_err(Rejection::Unreadable);
        let syntaxes = [open(0)?, open(1)?];
        read_sides(&syntaxes, [&self.question.left, &self.question.right])
            .map_err(|error| Rejection::Unreadable(error.to_string()))
    }

    fn languages(&self, reader: Reader<'_>) -> Result<([Expr; 2], Vec<&'static str>), Rejection> {
        let Some(setting) = &self.setting else {
            let reader = Reader { notation: self.notation, alphabet: &self.alphabet, ..reader };
            let read = reader.read([&self.question.left, &self.question.right]);
            return Ok((read.map_err(Rejection::Unreadable)?.1, Vec::new()));
        };
        let [left, right] = self.readings(setting, reader)?;
        match (setting.same, left.language(), right.language()) {
            (Sense::Words, Some(one), Some(other)) => {
                Ok(([one, other], Comparison::new(&left, &right, Sense::Words).left_out))
            }
            // A relation between languages says nothing of preference or of look-around.
            _ => Err(Rejection::Refused(Refusal::Claim)),
        }
    }
}

/// The claim.
impl fmt::Display for StoredCertificate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.question.fmt(f)?;
        self.setting.iter().try_for_each(|setting| write!(f, " ({setting})"))
    }
}
