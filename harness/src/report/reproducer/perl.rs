//! Perl.

use super::plan::{Language, Plan, needed};
use super::{Reproducer, literal};
use crate::case::Operation;
use crate::engine::runner::offsets::Unit;

const PERL: Language = Language {
    name: "perl",
    file_name: "reproducer.pl",
    comment: "#",
    unit: Unit::CodePoints,
    indent: "",
    haystack: "$haystack",
    discard: "my $ignored = ",
    terminator: ";",
    literal: literal::perl,
};

const UPGRADED: &str = "sub upgraded { utf8::upgrade(my $text = shift); $text }\n";

const SPANS: &str = "sub spans { \"$-[0]..$+[0]\" }\n";

const GROUPS: &str =
    "sub groups { join ' ', map { \"$_:$-[$_]..$+[$_]\" } grep { defined $-[$_] } 0 .. $#+ }\n";

const MATCHES: &str = r#"
sub matches {
    my ($show, $text, %how) = @_;
    my @found;
    pos($text) = $how{from};
    while ($text =~ /$regex/g) {
        push @found, $show->();
        last unless $how{all};
    }
    return join ', ', @found;
}
"#;

pub(super) fn write(plan: &Plan<'_>) -> Option<Reproducer> {
    let upgraded =
        |knob, text: &str| if plan.has(knob) { format!("upgraded({text})") } else { text.into() };
    let text = upgraded("upgrade-haystack", "$haystack");
    let body = plan.body(&PERL, |step, bounds| {
        let (show, all) = (step.show(), u8::from(step.wants_all()));
        let matches = format!(r"matches(\&{show}, {text}, from => {}, all => {all})", bounds.start);
        Some(match step.operation {
            Operation::IsMatch if bounds.start > 0 => format!("{matches} ? 'true' : 'false'"),
            Operation::IsMatch => format!("{text} =~ $regex ? 'true' : 'false'"),
            Operation::Replace => {
                format!(r"{text} =~ s{{$regex}}{{'<' . $& . '|' . ($1 // '') . '>'}}ger")
            }
            _ if step.wants_matches() => matches,
            _ => return None,
        })
    })?;
    let pattern = upgraded("upgrade-pattern", &literal::perl(plan.pattern()));
    let flags = ["aa", "a"].into_iter().find(|mode| plan.has(mode)).unwrap_or("u").to_owned()
        + &plan.letters();
    let helpers =
        [("upgraded", UPGRADED), ("spans", SPANS), ("groups", GROUPS), ("matches", MATCHES)];
    let helpers = needed(&helpers, &format!("{pattern} {body}"));
    let (goal, fails) = (plan.criterion().0, if plan.rejects { "eq" } else { "ne" });
    let code = format!(
        r#"use strict;
binmode STDOUT, ':utf8';

my $source = {pattern};
my $regex = qr/$source/{flags};
my $haystack;
{body}
{helpers}
sub check {{
    my ($actual, ${goal}) = @_;
    print qq(got "$actual", {goal} "${goal}"\n);
    exit 1 if $actual {fails} ${goal};
}}
"#
    );
    Some(plan.program(&PERL, &[&format!("{} reproducer.pl", plan.runtime("perl"))], &code))
}
