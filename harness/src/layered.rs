//! Tables that a file changes key by key: a base, and layers that say only what differs.

use std::fmt;
use std::marker::PhantomData;

use serde::Deserialize;

/// In a table of named things, the value that removes the base's.
pub(crate) const ABSENT: &str = "absent";

/// A value that a layer can change.
pub(crate) trait Layered {
    /// What a file says about it.
    type Edit;

    /// The names of its values, as Rust spells them, if it is one of a few.
    const VALUES: &[&str] = &[];

    fn apply(&mut self, edit: &Self::Edit);
}

/// Makes these types values that a layer replaces whole.
macro_rules! replaced {
    ($($type:ty),* $(,)?) => {$(
        impl $crate::layered::Layered for $type {
            type Edit = Self;

            fn apply(&mut self, edit: &Self) {
                self.clone_from(edit);
            }
        }
    )*};
}

/// Declares a table, and its edit with the same keys, each optional.
macro_rules! table {
    ($(#[$doc:meta])* $name:ident / $edit:ident { $($(#[$key_doc:meta])* $key:ident: $type:ty,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
        pub(crate) struct $name { $($(#[$key_doc])* pub(crate) $key: $type,)* }

        #[derive(Clone, Debug, Default, serde::Deserialize)]
        #[serde(deny_unknown_fields, rename_all = "kebab-case")]
        pub(crate) struct $edit { $(pub(crate) $key: Option<<$type as $crate::layered::Layered>::Edit>,)* }

        impl $name {
            /// Each key that takes one of a few values, and those values, as Rust spells both.
            pub(crate) const CHOICES: &[(&str, &[&str])] =
                &[$((stringify!($key), <$type as $crate::layered::Layered>::VALUES)),*];
        }

        impl $crate::layered::Layered for $name {
            type Edit = $edit;

            fn apply(&mut self, edit: &$edit) {
                $(if let Some(edit) = &edit.$key {
                    self.$key.apply(edit);
                })*
            }
        }
    };
}

/// Declares enums of which a file names one value, in kebab case. The first is the default.
macro_rules! choices {
    ($($(#[$doc:meta])* $name:ident { $($(#[$value_doc:meta])* $value:ident,)* })*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Deserialize)]
        #[serde(rename_all = "kebab-case")]
        pub(crate) enum $name { $($(#[$value_doc])* $value,)* }

        impl Default for $name {
            fn default() -> Self {
                [$(Self::$value),*][0]
            }
        }

        impl $crate::layered::Layered for $name {
            type Edit = Self;

            const VALUES: &[&str] = &[$(stringify!($value)),*];

            fn apply(&mut self, edit: &Self) {
                *self = *edit;
            }
        }
    )*};
}

/// Declares an enum of which a file lists values, by these names.
macro_rules! members {
    ($(#[$doc:meta])* $name:ident { $($(#[$value_doc:meta])* $value:ident = $text:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) enum $name { $($(#[$value_doc])* $value,)* }

        impl $name {
            pub(crate) const ALL: &[$name] = &[$($name::$value,)*];

            pub(crate) fn name(self) -> &'static str {
                match self { $($name::$value => $text,)* }
            }
        }

        const _: () = assert!($name::ALL.len() <= $crate::layered::MOST_MEMBERS);

        impl $crate::layered::Member for $name {
            const EVERY: &[$name] = $name::ALL;

            fn text(self) -> &'static str {
                self.name()
            }

            fn index(self) -> usize {
                self as usize
            }
        }
    };
}

pub(crate) use {choices, members, replaced, table};

replaced!(bool, u32, String, Vec<String>);

/// A value of an enum that [`members`] declared.
pub(crate) trait Member: Copy + 'static {
    const EVERY: &[Self];

    fn text(self) -> &'static str;

    fn index(self) -> usize;
}

/// A set that a file gives as a list of names. If each has a sign, as in `["+a", "-b"]`, the list
/// edits the base's; otherwise it replaces it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Set<T>([u64; MOST_MEMBERS / 64], PhantomData<T>);

pub(crate) const MOST_MEMBERS: usize = 192;

impl<T: Member> Set<T> {
    #[inline]
    pub(crate) fn has(self, member: T) -> bool {
        self.0[member.index() / 64] >> (member.index() % 64) & 1 == 1
    }

    pub(crate) fn iter(self) -> impl Iterator<Item = T> {
        T::EVERY.iter().copied().filter(move |&member| self.has(member))
    }
}

impl<T> Default for Set<T> {
    fn default() -> Self {
        Self([0; _], PhantomData)
    }
}

impl<T: Member> fmt::Debug for Set<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.iter().map(T::text)).finish()
    }
}

impl<T: Member> Layered for Set<T> {
    type Edit = Vec<Item<T>>;

    fn apply(&mut self, items: &Self::Edit) {
        if items.is_empty() || items.iter().any(|item| item.sign.is_none()) {
            *self = Self::default();
        }
        for item in items {
            for index in item.members.iter().map(|member| member.index()) {
                let (word, bit) = (&mut self.0[index / 64], 1 << (index % 64));
                *word = if item.sign == Some('-') { *word & !bit } else { *word | bit };
            }
        }
    }
}

/// One entry of a list: a name or `all`, perhaps with a sign.
#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "String", bound = "T: Member")]
pub(crate) struct Item<T> {
    sign: Option<char>,
    members: Vec<T>,
}

impl<T: Member> TryFrom<String> for Item<T> {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let sign = text.chars().next().filter(|first| matches!(first, '+' | '-'));
        let name = &text[usize::from(sign.is_some())..];
        let named = T::EVERY.iter().filter(|member| name == "all" || member.text() == name);
        let members = Vec::from_iter(named.copied());
        if members.is_empty() {
            let all: Vec<_> = T::EVERY.iter().map(|each| format!("`{}`", each.text())).collect();
            return Err(format!("unknown name `{name}`, expected one of {}", all.join(", ")));
        }
        Ok(Self { sign, members })
    }
}

/// A key or a value, from Rust's spelling to a file's.
pub(crate) fn kebab(name: &str) -> String {
    let word = |(index, letter): (usize, char)| {
        (index > 0 && letter.is_uppercase()).then_some('-').into_iter().chain(letter.to_lowercase())
    };
    name.replace('_', "-").char_indices().flat_map(word).collect()
}
