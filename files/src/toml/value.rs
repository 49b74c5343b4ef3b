//! The types that a key can hold.

use std::collections::BTreeMap;

use toml_edit::{Key, Value};

/// A type that a [`Table`](super::Table) can read.
pub trait FromToml: Sized {
    /// Converts a value, or says what it must be, such as `a number`.
    #[doc(hidden)]
    fn from_toml(value: &Value) -> Result<Self, String>;
}

/// A type that a [`Record`](super::Record) can write. It reads back exactly.
pub trait ToToml {
    /// The value as it stands in a file.
    fn to_toml(&self) -> String;
}

/// An item of a list that may be either, such as a note's name or its key.
#[derive(Clone, Debug, PartialEq)]
#[expect(missing_docs, reason = "each variant is what it holds")]
pub enum TextOrNumber {
    Text(String),
    Number(f64),
}

impl FromToml for TextOrNumber {
    fn from_toml(value: &Value) -> Result<Self, String> {
        let text = value.as_str().map(|text| Self::Text(text.into()));
        let number = || f64::from_toml(value).map(Self::Number).ok();
        text.or_else(number)
            .ok_or("a finite number, or text in quotes".into())
    }
}

impl ToToml for TextOrNumber {
    fn to_toml(&self) -> String {
        match self {
            Self::Text(text) => text.to_toml(),
            Self::Number(number) => number.to_toml(),
        }
    }
}

impl FromToml for f64 {
    fn from_toml(value: &Value) -> Result<Self, String> {
        let number = value
            .as_float()
            .or(value.as_integer().map(|whole| whole as f64));
        match number {
            Some(number) if number.is_finite() => Ok(number),
            Some(_) => Err("a finite number, neither NaN nor infinite".into()),
            None if value.is_str() => Err("a number, without quotes".into()),
            None => Err("a number".into()),
        }
    }
}

impl FromToml for f32 {
    fn from_toml(value: &Value) -> Result<Self, String> {
        let number = Some(f64::from_toml(value)? as f32).filter(|number| number.is_finite());
        number.ok_or("a smaller number".into())
    }
}

macro_rules! floats {
    ($($float:ty),*) => {$(
        impl ToToml for $float {
            fn to_toml(&self) -> String {
                format!("{self:?}").to_lowercase()
            }
        }
    )*};
}
floats!(f32, f64);

macro_rules! integers {
    ($($integer:ty),*) => {$(
        impl FromToml for $integer {
            fn from_toml(value: &Value) -> Result<Self, String> {
                let round = value.as_float().filter(|number| number.fract() == 0.0);
                let whole = value.as_integer().map(i128::from).or(round.map(|number| number as i128));
                let whole = whole.ok_or("a whole number")?;
                Self::try_from(whole).map_err(|_| match whole {
                    ..0 if Self::MIN == 0 => "a whole number that is not negative".into(),
                    _ => format!("a whole number from {} to {}", Self::MIN, Self::MAX),
                })
            }
        }

        impl ToToml for $integer {
            fn to_toml(&self) -> String {
                self.to_string()
            }
        }
    )*};
}
integers!(u8, u16, u32, u64, usize, i32, i64);

impl FromToml for bool {
    fn from_toml(value: &Value) -> Result<Self, String> {
        value
            .as_bool()
            .ok_or("true or false, without quotes".into())
    }
}

impl ToToml for bool {
    fn to_toml(&self) -> String {
        self.to_string()
    }
}

impl FromToml for String {
    fn from_toml(value: &Value) -> Result<Self, String> {
        value
            .as_str()
            .map(Self::from)
            .ok_or("text in quotes".into())
    }
}

impl ToToml for str {
    fn to_toml(&self) -> String {
        // The reader drops a byte-order mark wherever it stands, so one in a name is escaped.
        if self.contains('\u{feff}') {
            let escaped = self.chars().map(|c| format!("\\U{:08X}", u32::from(c)));
            return format!("\"{}\"", escaped.collect::<String>());
        }
        Value::from(self).to_string()
    }
}

impl ToToml for String {
    fn to_toml(&self) -> String {
        self.as_str().to_toml()
    }
}

impl<T: FromToml> FromToml for Vec<T> {
    fn from_toml(value: &Value) -> Result<Self, String> {
        let items = value.as_array().ok_or("a list in [square brackets]")?;
        let items: Result<_, _> = items.iter().map(T::from_toml).collect();
        items.map_err(|item| format!("a list in which each item is {item}"))
    }
}

impl<T: FromToml, const N: usize> FromToml for [T; N] {
    fn from_toml(value: &Value) -> Result<Self, String> {
        Self::try_from(Vec::from_toml(value)?).map_err(|_| format!("a list of {N} items"))
    }
}

impl<T: ToToml> ToToml for [T] {
    fn to_toml(&self) -> String {
        let items: Vec<_> = self.iter().map(T::to_toml).collect();
        format!("[{}]", items.join(", "))
    }
}

impl<T: ToToml> ToToml for Vec<T> {
    fn to_toml(&self) -> String {
        self.as_slice().to_toml()
    }
}

impl<T: ToToml, const N: usize> ToToml for [T; N] {
    fn to_toml(&self) -> String {
        self.as_slice().to_toml()
    }
}

impl<T: ToToml> ToToml for BTreeMap<String, T> {
    fn to_toml(&self) -> String {
        let entry =
            |(name, value): (&String, &T)| format!("{} = {}", Key::new(name), value.to_toml());
        format!(
            "{{ {} }}",
            Vec::from_iter(self.iter().map(entry)).join(", ")
        )
    }
}

impl<T: ToToml + ?Sized> ToToml for &T {
    fn to_toml(&self) -> String {
        T::to_toml(self)
    }
}
