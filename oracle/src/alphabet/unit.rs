//! Bringing expressions over code points and over bytes to one unit.

use std::borrow::Cow;

use crate::meter::Meter;
use crate::{Class, Expr, Letter, LetterSet, Test, Undecided, Unit};

/// The deepest expression taken, so that recursion over terms fits a small stack.
const MAX_NESTING: usize = 1000;

/// The expressions with every class in one unit, and that unit. No language changes.
pub(super) fn unify<'a>(
    exprs: &[&'a Expr],
    meter: &mut Meter,
) -> Result<(Unit, Vec<Cow<'a, Expr>>), Undecided> {
    let mut survey = Survey::default();
    exprs.iter().try_for_each(|expr| survey.expr(expr, 0))?;
    let Survey { chars, bytes, reads_bytes, needs_bytes, complement } = survey;
    // A complement ranges over bytes if any byte class is read, and over code points otherwise.
    if complement && needs_bytes && !reads_bytes {
        return Err(Undecided::Unsupported(
            "automata cannot hold a complement of code points together with a test of single bytes",
        ));
    }
    let over_bytes = needs_bytes || reads_bytes && (complement || !chars);
    let (unit, mixed) = if over_bytes { (Unit::Byte, chars) } else { (Unit::Char, bytes) };
    let convert = |expr: &&'a Expr| match mixed {
        true => convert(expr, unit, meter).map(Cow::Owned),
        false => Ok(Cow::Borrowed(*expr)),
    };
    Ok((unit, exprs.iter().map(convert).collect::<Result<_, _>>()?))
}

#[derive(Default)]
struct Survey {
    chars: bool,
    bytes: bool,
    reads_bytes: bool,
    complement: bool,
    /// Whether something reads or tells apart the bytes inside a code point.
    needs_bytes: bool,
}

impl Survey {
    fn expr(&mut self, expr: &Expr, depth: usize) -> Result<(), Undecided> {
        allow_nesting(depth)?;
        self.complement |= matches!(expr, Expr::Not(_)) || *expr == Expr::And(Vec::new());
        match expr {
            Expr::Class(class) => self.class(class, false),
            Expr::Test(test) => self.test(test, depth)?,
            _ => expr.children().iter().try_for_each(|child| self.expr(child, depth + 1))?,
        }
        Ok(())
    }

    fn test(&mut self, test: &Test, depth: usize) -> Result<(), Undecided> {
        allow_nesting(depth)?;
        match test {
            Test::Start | Test::End => {}
            Test::Previous(class) | Test::Next(class) => self.class(class, true),
            Test::Rest(_) => {
                return Err(Undecided::Unsupported(
                    "automata cannot hold an assertion that looks past the next character",
                ));
            }
            Test::Not(test) => self.test(test, depth + 1)?,
            Test::All(tests) | Test::Any(tests) => {
                tests.iter().try_for_each(|test| self.test(test, depth + 1))?;
            }
        }
        Ok(())
    }

    fn class(&mut self, class: &Class, only_looks: bool) {
        match class.unit {
            Unit::Char => self.chars = true,
            Unit::Byte => {
                self.bytes = true;
                self.reads_bytes |= !only_looks;
                let all_high = matches!(class.set.ranges().last(), Some((..=0x80, 0xFF..)));
                self.needs_bytes |= !(is_ascii(&class.set) || only_looks && all_high);
            }
        }
    }
}

fn allow_nesting(depth: usize) -> Result<(), Undecided> {
    if depth > MAX_NESTING {
        return Err(Undecided::Limit { what: "levels of nesting", limit: MAX_NESTING as u64 });
    }
    Ok(())
}

fn is_ascii(set: &LetterSet) -> bool {
    set.ranges().last().is_none_or(|&(_, high)| high < 0x80)
}

fn convert(expr: &Expr, unit: Unit, meter: &mut Meter) -> Result<Expr, Undecided> {
    meter.keep(size_of::<Expr>());
    meter.spend(1)?;
    let mut one = |expr: &Expr| convert(expr, unit, meter);
    Ok(match expr {
        Expr::Class(class) if class.unit == unit || is_ascii(&class.set) => {
            Expr::Class(Class { unit, set: class.set.clone() })
        }
        Expr::Class(class) => utf8(&class.set, meter),
        Expr::Test(test) => Expr::Test(convert_test(test, unit)?),
        Expr::Concat(parts) => Expr::Concat(parts.iter().map(one).collect::<Result<_, _>>()?),
        Expr::Alt(parts) => Expr::Alt(parts.iter().map(one).collect::<Result<_, _>>()?),
        Expr::And(parts) => Expr::And(parts.iter().map(one).collect::<Result<_, _>>()?),
        Expr::Repeat(body, repeat) => Expr::Repeat(Box::new(one(body)?), *repeat),
        Expr::Capture(_, body) => one(body)?,
        Expr::Not(body) => Expr::Not(Box::new(one(body)?)),
    })
}

fn convert_test(test: &Test, unit: Unit) -> Result<Test, Undecided> {
    let class = |class: &Class| match unit {
        _ if class.unit == unit || is_ascii(&class.set) => {
            Ok(Class { unit, set: class.set.clone() })
        }
        // The survey saw that the class has every byte past ASCII.
        Unit::Char => Ok(Class::chars(class.set.union(&LetterSet::range(0x80, 0x10FFFF)))),
        Unit::Byte => Err(Undecided::Unsupported(
            "automata cannot hold a Unicode assertion together with bytes that are not ASCII",
        )),
    };
    let each = |tests: &[Test]| -> Result<Vec<Test>, Undecided> {
        tests.iter().map(|test| convert_test(test, unit)).collect()
    };
    Ok(match test {
        Test::Start | Test::End | Test::Rest(_) => test.clone(),
        Test::Previous(letters) => Test::Previous(class(letters)?),
        Test::Next(letters) => Test::Next(class(letters)?),
        Test::Not(test) => !convert_test(test, unit)?,
        Test::All(tests) => Test::All(each(tests)?),
        Test::Any(tests) => Test::Any(each(tests)?),
    })
}

/// The UTF-8 encodings of a set of code points, as an expression over bytes.
fn utf8(set: &LetterSet, meter: &mut Meter) -> Expr {
    let set = set.intersection(&Unit::Char.alphabet());
    let lengths =
        [(0, 0x7F, 0), (0x80, 0x7FF, 0xC0), (0x800, 0xFFFF, 0xE0), (0x10000, 0x10FFFF, 0xF0)];
    let branches = (0..).zip(lengths).map(|(following, (low, high, marker))| {
        digits(&set.intersection(&LetterSet::range(low, high)), marker, following, meter)
    });
    Expr::Alt(branches.collect())
}

/// The numbers in `set`, each as a first byte `marker + digit` and `following` six-bit digits.
fn digits(set: &LetterSet, marker: Letter, following: u32, meter: &mut Meter) -> Expr {
    meter.keep(4 * size_of::<Expr>() + size_of_val(set.ranges()));
    if following == 0 {
        let bytes = set.ranges().iter().map(|&(low, high)| (marker + low, marker + high));
        return Expr::Class(Class::bytes(LetterSet::from_ranges(bytes)));
    }
    let size = 1 << (6 * following);
    let mut by_rest: Vec<(LetterSet, Vec<Letter>)> = Vec::new();
    for digit in 0..64 {
        let base = digit * size;
        let rest = set.intersection(&LetterSet::range(base, base + size - 1));
        let rest = LetterSet::from_ranges(rest.ranges().iter().map(|r| (r.0 - base, r.1 - base)));
        meter.note(64 + set.ranges().len());
        match by_rest.iter_mut().find(|(known, _)| *known == rest) {
            Some((_, bytes)) => bytes.push(marker + digit),
            None if rest.is_empty() => {}
            None => by_rest.push((rest, vec![marker + digit])),
        }
    }
    let branches = by_rest.into_iter().map(|(rest, bytes)| {
        let first = Expr::Class(Class::bytes(bytes.into_iter().collect()));
        Expr::Concat(vec![first, digits(&rest, 0x80, following - 1, meter)])
    });
    Expr::Alt(branches.collect())
}
