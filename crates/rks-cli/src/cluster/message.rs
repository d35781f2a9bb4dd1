//! What ranks send each other, as lists of words.

use rks_field::Field;

pub enum Request {
    Text(String),
    Evaluate(Job),
    Stop,
}

/// Points in the field with `modulus`^`degree` elements.
pub struct Job {
    pub modulus: u64,
    pub degree: usize,
    pub len: usize,
    /// Whether the digits are a progression's start and ratio, and not all coordinates.
    pub is_progression: bool,
    pub digits: Vec<u64>,
    /// The outputs that are sent back, unless that is all.
    pub wanted: Option<Vec<usize>>,
}

pub enum Reply {
    /// One point's values, ahead of the rest. A declined point has none.
    Delivered(usize, Vec<u64>),
    /// The declined points, and the values of each wanted output.
    Done(Vec<u64>, Vec<u64>),
    Failed(String),
}

fn encode_text(tag: u64, text: &str) -> Vec<u64> {
    let shift_in = |word: u64, &byte: &u8| word << 8 | u64::from(byte);
    let word = |bytes: &[u8]| bytes.iter().rfold(0, shift_in);
    let mut words = vec![tag, text.len() as u64];
    words.extend(text.as_bytes().chunks(8).map(word));
    words
}

fn decode_text(length: u64, words: &[u64]) -> String {
    let bytes = words.iter().flat_map(|word| word.to_le_bytes());
    let bytes: Vec<u8> = bytes.take(length as usize).collect();
    String::from_utf8_lossy(&bytes).into_owned()
}

impl Request {
    pub fn encode(&self) -> Vec<u64> {
        match self {
            Self::Text(text) => encode_text(0, text),
            Self::Evaluate(job) => {
                let kind = job.is_progression.into();
                let wanted: Vec<u64> = job
                    .wanted
                    .iter()
                    .flatten()
                    .map(|&output| output as u64)
                    .collect();
                let head = [
                    1,
                    job.modulus,
                    job.degree as u64,
                    job.len as u64,
                    kind,
                    wanted.len() as u64,
                ];
                [&head[..], &wanted, &job.digits].concat()
            }
            Self::Stop => vec![2],
        }
    }

    pub fn decode(words: &[u64]) -> Self {
        match *words {
            [0, length, ref text @ ..] => Self::Text(decode_text(length, text)),
            [1, modulus, degree, len, kind, count, ref rest @ ..] => Self::Evaluate(Job {
                modulus,
                degree: degree as usize,
                len: len as usize,
                is_progression: kind == 1,
                digits: rest[count as usize..].to_vec(),
                wanted: (count > 0).then(|| {
                    rest[..count as usize]
                        .iter()
                        .map(|&output| output as usize)
                        .collect()
                }),
            }),
            _ => Self::Stop,
        }
    }
}

impl Reply {
    pub fn encode(&self) -> Vec<u64> {
        match self {
            Self::Delivered(point, digits) => [&[0, *point as u64], &digits[..]].concat(),
            Self::Done(declined, digits) => {
                [&[1, declined.len() as u64], &declined[..], &digits[..]].concat()
            }
            Self::Failed(message) => encode_text(2, message),
        }
    }

    pub fn decode(words: &[u64]) -> Self {
        match *words {
            [0, point, ref digits @ ..] => Self::Delivered(point as usize, digits.to_vec()),
            [1, count, ref rest @ ..] if count <= rest.len() as u64 => Self::Done(
                rest[..count as usize].to_vec(),
                rest[count as usize..].to_vec(),
            ),
            [2, length, ref text @ ..] => Self::Failed(decode_text(length, text)),
            _ => Self::Failed("it sent a message that this version does not know".into()),
        }
    }
}

pub fn digits<'a, F: Field>(
    field: &F,
    elements: impl IntoIterator<Item = &'a F::Elem>,
) -> Vec<u64> {
    let mut digits = Vec::new();
    for &element in elements {
        let start = digits.len();
        digits.resize(start + field.digit_count(), 0);
        field.decompose(element, &mut digits[start..]);
    }
    digits
}

pub fn elements<F: Field>(field: &F, digits: &[u64]) -> Vec<F::Elem> {
    digits
        .chunks_exact(field.digit_count())
        .map(|digits| field.compose(digits))
        .collect()
}
