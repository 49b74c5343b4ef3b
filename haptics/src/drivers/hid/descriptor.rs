//! The layout of a device's reports, and reading and writing their fields.

use std::ops::Range;

use hidreport::{Field as Parsed, FieldAttributes, Report as ParsedReport, ReportDescriptor};

/// A page in the high half, and an id in the low.
pub(super) type Usage = u32;

/// The most fields, or usages, that a descriptor may declare.
const MOST: u32 = 16_384;

pub(super) struct Descriptor {
    pub(super) inputs: Vec<Report>,
    pub(super) outputs: Vec<Report>,
    pub(super) features: Vec<Report>,
}

#[derive(Clone)]
pub(super) struct Report {
    pub(super) id: Option<u8>,
    /// In bytes, with the id if there is one.
    pub(super) length: usize,
    pub(super) fields: Vec<Field>,
}

#[derive(Clone)]
pub(super) struct Field {
    /// One usage for a value; for a selector, each that it can choose.
    pub(super) usages: Vec<Usage>,
    pub(super) is_selector: bool,
    pub(super) is_relative: bool,
    /// The usages of the collections that hold it.
    pub(super) within: Vec<Usage>,
    pub(super) min: i64,
    pub(super) max: i64,
    /// Its unit, as a power of ten.
    pub(super) exponent: i8,
    bits: Range<usize>,
}

impl Descriptor {
    pub(super) fn parse(bytes: &[u8]) -> Result<Self, String> {
        check_size(bytes).ok_or("it is cut short, or declares too much")?;
        // The parser panics on a usage with no page, so it is given one to begin with.
        let bytes = [&[0x05, 0x00], bytes].concat();
        let parsed = ReportDescriptor::try_from(&bytes).map_err(|error| error.to_string())?;
        Ok(Self {
            inputs: parsed.input_reports().iter().map(Report::new).collect(),
            outputs: parsed.output_reports().iter().map(Report::new).collect(),
            features: parsed.feature_reports().iter().map(Report::new).collect(),
        })
    }
}

/// Walks the items, since the parser allocates whatever a descriptor asks for.
fn check_size(mut bytes: &[u8]) -> Option<()> {
    const LONG_ITEM: u8 = 0xfe;
    let (mut count, mut depth, mut total) = (0, 0u32, 0u32);
    let (mut first, mut last) = (0, 0);
    while let [prefix, rest @ ..] = bytes {
        let (data, rest) = rest.split_at_checked([0, 1, 2, 4][usize::from(prefix & 3)])?;
        let value = (data.iter().rev()).fold(0, |value, &byte| value << 8 | u32::from(byte));
        match prefix & 0xfc {
            _ if *prefix == LONG_ITEM => return None,
            0x74 if value > MOST => return None,
            0x94 => count = value,
            // A push could bring back a count that was never added up.
            0xa4 => total = total.checked_add(count)?,
            0x18 => first = value,
            0x28 => last = value,
            0xc0 => depth = depth.saturating_sub(1),
            tag @ (0x80 | 0x90 | 0xb0 | 0xa0) => {
                depth += u32::from(tag == 0xa0);
                total = total.checked_add(if tag == 0xa0 { 0 } else { count })?;
                let usages = last.saturating_sub(first);
                (usages <= u32::from(u16::MAX) && depth <= 32).then_some(())?;
                (first, last) = (0, 0);
            }
            _ => {}
        }
        (total <= MOST).then_some(())?;
        bytes = rest;
    }
    Some(())
}

impl Report {
    fn new(report: &impl ParsedReport) -> Self {
        Self {
            id: report.report_id().map(u8::from),
            length: report.size_in_bytes(),
            fields: report.fields().iter().filter_map(Field::new).collect(),
        }
    }

    /// The field that holds a usage's value, or that can choose it.
    pub(super) fn field(&self, usage: Usage) -> Option<&Field> {
        let mut fields = self.fields.iter();
        fields.find(|field| field.usages.contains(&usage))
    }
}

impl Field {
    fn new(parsed: &Parsed) -> Option<Self> {
        let collections = parsed.collections().iter();
        let within = collections.flat_map(|collection| collection.usages());
        let mut bits = parsed.bits().clone();
        let (usages, min, max, exponent, is_relative) = match parsed {
            Parsed::Constant(_) => return None,
            Parsed::Variable(field) => (
                vec![field.usage.into()],
                field.logical_minimum,
                field.logical_maximum,
                field.unit_exponent,
                field.is_relative(),
            ),
            Parsed::Array(field) => {
                bits.end = bits.start + bits.len() / usize::from(field.report_count);
                let usages = field.usages().iter().map(u32::from).collect();
                let (min, max) = (field.logical_minimum, field.logical_maximum);
                (usages, min, max, None, false)
            }
        };
        let (min, max) = (i32::from(min), i32::from(max));
        (1..=32).contains(&bits.len()).then(|| Self {
            usages,
            is_selector: matches!(parsed, Parsed::Array(_)),
            is_relative,
            within: within.map(u32::from).collect(),
            min: min.into(),
            max: if min < 0 {
                max.into()
            } else {
                (max as u32).into()
            },
            exponent: exponent.map_or(0, |exponent| exponent.exponent()),
            bits,
        })
    }

    /// The value that chooses a usage.
    pub(super) fn choice(&self, usage: Usage) -> Option<i64> {
        let index = self.usages.iter().position(|&other| other == usage)? as i64;
        // Windows rebuilds a selector's range as something like 12 to 0, where 1 to 12 is meant.
        let first = if self.min <= self.max { self.min } else { 1 };
        Some(if self.is_selector { first + index } else { 1 })
    }

    /// None if the report is too short.
    pub(super) fn read(&self, report: &[u8]) -> Option<i64> {
        let mut value = 0;
        for (place, bit) in self.bits.clone().enumerate() {
            value |= i64::from(report.get(bit / 8)? >> (bit % 8) & 1) << place;
        }
        let is_negative = self.min < 0 && value >> (self.bits.len() - 1) == 1;
        Some(value - (i64::from(is_negative) << self.bits.len()))
    }

    /// Writes into a report of the full length, in which this field is still zero.
    pub(super) fn write(&self, report: &mut [u8], value: i64) {
        for (place, bit) in self.bits.clone().enumerate() {
            report[bit / 8] |= ((value >> place & 1) as u8) << (bit % 8);
        }
    }
}
