//! A pair as SMT-LIB for `z3_peer.py`. The theory of strings ends at U+2FFFF, and so do the classes.

use rederive::case::Options;
use rederive::oracle::{Expr, LetterSet};

use super::pairs::Pair;

/// A script on one line that is satisfiable just if the claim is false.
pub fn question(pair: &Pair) -> Option<String> {
    let side = |text| write(&crate::read(text, &Options::default())?);
    let (left, right) = (side(&pair.left)?, side(&pair.right)?);
    let witnesses = match &*pair.relation {
        "subset" => "(re.diff left right)",
        _ => "(re.union (re.diff left right) (re.diff right left))",
    };
    Some(format!(
        "(declare-const word String) \
         (assert (let ((left {left}) (right {right})) (str.in_re word {witnesses})))"
    ))
}

fn write(expr: &Expr) -> Option<String> {
    let parts: Vec<_> = expr.children().iter().map(write).collect::<Option<_>>()?;
    Some(match expr {
        Expr::Class(class) => write_class(&class.set),
        Expr::Concat(_) | Expr::Capture(..) => joined("re.++", &parts, r#"(str.to_re "")"#),
        Expr::Alt(_) => joined("re.union", &parts, "re.none"),
        Expr::Repeat(_, repeat) => match (repeat.min, repeat.max, &parts[0]) {
            (0, None, body) => format!("(re.* {body})"),
            (1, None, body) => format!("(re.+ {body})"),
            (0, Some(1), body) => format!("(re.opt {body})"),
            (min, None, body) => format!("((_ re.loop {min}) {body})"),
            (min, Some(max), body) => format!("((_ re.loop {min} {max}) {body})"),
        },
        Expr::Test(_) | Expr::And(_) | Expr::Not(_) => return None,
    })
}

fn write_class(set: &LetterSet) -> String {
    let range = |&(low, high): &(u32, u32)| match low == high {
        true => format!(r#"(str.to_re "\u{{{low:x}}}")"#),
        false => format!(r#"(re.range "\u{{{low:x}}}" "\u{{{high:x}}}")"#),
    };
    let set = set.intersection(&LetterSet::range(0, 0x2FFFF));
    joined("re.union", &Vec::from_iter(set.ranges().iter().map(range)), "re.none")
}

fn joined(operator: &str, parts: &[String], unit: &str) -> String {
    match parts {
        [] => unit.to_owned(),
        [only] => only.clone(),
        _ => format!("({operator} {})", parts.join(" ")),
    }
}
