//! How an engine writes the template of a replacement.

use crate::layered::{choices, members};

members! {
    /// Each is named by an example.
    TemplateForm {
        DollarNumber = "$1",
        DollarZero = "$0",
        BracedNumber = "${1}",
        DollarName = "$name",
        BracedName = "${name}",
        AngledName = "$<name>",
        HashName = "$+{name}",
        Dollar = "$$",
        DollarMatch = "$&",
        /// With `$'`: the text before the match, and after it.
        DollarAround = "$`",
        /// The whole haystack.
        DollarHaystack = "$_",
        BackslashNumber = r"\1",
        BackslashZero = r"\0",
        /// With `` \` `` and `\'`.
        BackslashMatch = r"\&",
        /// With a number too.
        BackslashG = r"\g<name>",
        BackslashK = r"\k<name>",
        Backslash = r"\\",
        /// A backslash makes any character stand for itself.
        BackslashAny = r"\$",
        /// With `\a`, `\b`, `\f`, `\r`, `\t` and `\v`. Any other letter after a backslash is an error.
        Controls = r"\n",
    }
}

choices! {
    /// Where a number without braces ends.
    TemplateNumbers {
        /// After all its digits.
        AllDigits,
        /// With the word, so `$1a` is the group named `1a`.
        Word,
        OneDigit,
        /// After two digits at most. Three are octal.
        TwoDigits,
        /// After two digits if there is such a group, and else after one.
        TwoIfGroup,
        /// After the last digit with which there is such a group, or after the first.
        WhileGroup,
    }

    /// What becomes of a part of a template that names no group, or that is no form.
    Leftover {
        Unspecified,
        Empty,
        /// It stands for itself.
        Literal,
        Refused,
    }
}
