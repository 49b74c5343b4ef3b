//! The report descriptor of the least force stick that Linux drives, from the HID usage tables.

/// The id of the report that sets the push: a block, and then 16 bits.
pub const SET_CONSTANT: u8 = 5;
/// The id of the report that erases an effect.
pub const BLOCK_FREE: u8 = 11;
/// The id of the feature that makes one.
pub const CREATE_EFFECT: u8 = 1;
/// The id of the feature that answers with its block.
pub const BLOCK_LOAD: u8 = 2;
/// The id of the feature that describes the device's memory.
pub const POOL: u8 = 3;
/// The push at full strength.
pub const FULL_FORCE: i16 = 10_000;

const OUTPUT: u8 = 0x91;
const FEATURE: u8 = 0xb1;

type Items = Vec<u8>;

fn range(min: i16, max: i32, bits: u8, count: u8) -> Items {
    let size = [0x75, bits, 0x95, count];
    [
        &[0x16][..],
        &min.to_le_bytes(),
        &[0x27],
        &max.to_le_bytes(),
        &size,
    ]
    .concat()
}

fn value(kind: u8, usage: u8, min: i16, max: i32) -> Items {
    let bits = if max > 255 { 16 } else { 8 };
    [vec![0x09, usage], range(min, max, bits, 1), vec![kind, 2]].concat()
}

fn collection(usage: u8, items: &[Items]) -> Items {
    [vec![0x09, usage, 0xa1, 2], items.concat(), vec![0xc0]].concat()
}

fn choice(kind: u8, usage: u8, among: &[u8]) -> Items {
    let usages = among.iter().flat_map(|&usage| [0x09, usage]).collect();
    collection(
        usage,
        &[usages, range(1, among.len() as i32, 8, 1), vec![kind, 0]],
    )
}

fn report(usage: u8, id: u8, fields: &[Items]) -> Items {
    collection(usage, &[vec![0x85, id], fields.concat()])
}

/// The whole descriptor. Its two axes run from 0 to `top`, in one byte each or else in two.
pub fn descriptor(top: i32) -> Vec<u8> {
    let byte = |usage| value(OUTPUT, usage, 0, 255);
    let time = |usage| {
        [
            vec![0x55, 0x0d],
            value(OUTPUT, usage, 0, 32767),
            vec![0x55, 0],
        ]
        .concat()
    };
    let block = || value(OUTPUT, 0x22, 1, 40);
    let constant_or_sine = |kind| choice(kind, 0x25, &[0x26, 0x31]);
    let direction = collection(
        0x57,
        &[
            vec![0x0b, 1, 0, 0x0a, 0],
            range(0, 255, 8, 1),
            vec![OUTPUT, 2],
        ],
    );
    let trigger = value(OUTPUT, 0x53, 1, 8);
    let effect = [
        block(),
        constant_or_sine(OUTPUT),
        time(0x50),
        time(0x54),
        byte(0x52),
        trigger,
        value(OUTPUT, 0x56, 0, 1),
        direction,
        time(0xa7),
    ];
    let envelope = [block(), byte(0x5b), byte(0x5d), time(0x5c), time(0x5e)];
    let periodic = [
        block(),
        byte(0x70),
        value(OUTPUT, 0x6f, -127, 127),
        byte(0x71),
        time(0x72),
    ];
    let constant = [block(), value(OUTPUT, 0x70, -FULL_FORCE, FULL_FORCE.into())];
    let operation = [
        block(),
        choice(OUTPUT, 0x78, &[0x79, 0x7a, 0x7b]),
        byte(0x7c),
    ];
    let load = [
        value(FEATURE, 0x22, 1, 40),
        choice(FEATURE, 0x8b, &[0x8c, 0x8d, 0x8e]),
        value(FEATURE, 0xac, 0, 65535),
    ];
    let pool = [
        value(FEATURE, 0x80, 0, 65535),
        value(FEATURE, 0x83, 0, 255),
        value(FEATURE, 0xa9, 0, 1),
    ];
    [
        // A joystick with two axes and eight buttons, and then the page of force.
        vec![0x05, 1, 0x09, 4, 0xa1, 1, 0x85, 1, 0x09, 0x30, 0x09, 0x31],
        range(0, top, if top > 255 { 16 } else { 8 }, 2),
        vec![0x81, 2, 0x05, 9, 0x19, 1, 0x29, 8],
        range(0, 1, 1, 8),
        vec![0x81, 2, 0x05, 0x0f],
        report(0x21, 1, &effect),
        report(0x5a, 2, &envelope),
        report(0x6e, 4, &periodic),
        report(0x73, SET_CONSTANT, &constant),
        report(0x77, 10, &operation),
        report(0x90, BLOCK_FREE, &[block()]),
        // The device's control, whose report is one choice.
        vec![0x85, 12],
        choice(OUTPUT, 0x96, &[0x97, 0x98, 0x99, 0x9a, 0x9b, 0x9c]),
        report(0x7d, 13, &[byte(0x7e)]),
        report(0xab, CREATE_EFFECT, &[constant_or_sine(FEATURE)]),
        report(0x89, BLOCK_LOAD, &load),
        report(0x7f, POOL, &pool),
        vec![0xc0],
    ]
    .concat()
}
