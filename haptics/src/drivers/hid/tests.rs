//! Descriptors, input reports and the reports that motors get, with no device.

use std::cell::RefCell;
use std::rc::Rc;

use super::ifeel::IFeel;
use super::pid::{Pid, Reports};
use super::*;
use crate::force::{Force, Motor};

/// Three axes of ten bits, each in two bytes, with no report id and no buttons.
const PEDALS: &[u8] = &[
    0x05, 0x01, 0x09, 0x04, 0xa1, 0x01, 0x09, 0x30, 0x09, 0x31, 0x09, 0x32, 0x15, 0x00, 0x26, 0xff,
    0x03, 0x75, 0x10, 0x95, 0x03, 0x81, 0x02, 0xc0,
];

/// The SideWinder Force Feedback 2 as Windows garbles it, and as it should be.
fn sidewinders() -> [Vec<u8>; 2] {
    let read = |name| std::fs::read(cymatic_test_support::corpus(name)).unwrap();
    ["hid/ffb2-windows.bin", "hid/ffb2-repaired.bin"].map(read)
}

fn decode(inputs: &mut Inputs, report: &[u8]) -> Option<Vec<(String, f64)>> {
    let mut readings = Vec::new();
    inputs.decode(report, |name, _, value| readings.push((name.into(), value)))?;
    Some(readings)
}

/// Keeps each report as hexadecimal text, and hands out blocks from 1.
#[derive(Clone, Default)]
struct Log(Rc<RefCell<Vec<String>>>, u8);

impl Wire for Log {
    fn write(&mut self, report: &[u8]) -> io::Result<()> {
        let bytes: Vec<_> = report.iter().map(|byte| format!("{byte:02x}")).collect();
        self.0.borrow_mut().push(bytes.join(" "));
        Ok(())
    }

    fn set_feature(&mut self, report: &[u8]) -> io::Result<()> {
        self.write(report)
    }

    fn get_feature(&mut self, report: &mut [u8]) -> io::Result<usize> {
        self.1 += 1;
        let answer = [report[0], self.1, 1, 0xff, 0xff];
        report
            .iter_mut()
            .zip(answer)
            .for_each(|(to, from)| *to = from);
        Ok(report.len())
    }
}

#[test]
fn pedals_with_no_buttons_keep_every_step() {
    let descriptor = Descriptor::parse(PEDALS).unwrap();
    let kind = input::kind("Maker board", &descriptor, false);
    assert_eq!(kind, Kind::Pedals);
    let mut inputs = Inputs::new(descriptor, kind);
    assert_eq!(decode(&mut inputs, &[0; 6]).unwrap().len(), 3);
    for step in 1..1024u16 {
        let [low, high] = step.to_le_bytes();
        let expected = vec![("right".to_owned(), f64::from(step) / 1023.0)];
        assert_eq!(
            decode(&mut inputs, &[0, 0, low, high, 0, 0]),
            Some(expected)
        );
    }
    assert_eq!(decode(&mut inputs, &[1, 2, 3]), None);
    assert_eq!(decode(&mut inputs, &[]), None);
}

#[test]
fn a_second_hat_a_second_slider_and_the_last_of_128_buttons_are_read() {
    let bytes = [
        &[0x05, 1, 0x09, 4, 0xa1, 1, 0x15, 0, 0x75, 8, 0x95, 2][..],
        &[0x25, 7, 0x09, 0x39, 0x09, 0x39, 0x81, 0x42],
        &[0x25, 100, 0x09, 0x36, 0x09, 0x36, 0x81, 2],
        &[
            0x05, 9, 0x19, 1, 0x29, 128, 0x25, 1, 0x75, 1, 0x95, 128, 0x81, 2, 0xc0,
        ],
    ];
    let mut inputs = Inputs::new(Descriptor::parse(&bytes.concat()).unwrap(), Kind::Stick);
    let mut report = [0; 20];
    decode(&mut inputs, &report).unwrap();
    (report[1], report[3], report[19]) = (6, 25, 0x80);
    let expected = [
        ("hat2_x", 0.0),
        ("hat2_y", 0.5),
        ("extra1", 0.25),
        ("button128", 1.0),
    ];
    let expected = expected.map(|(name, value)| (name.to_owned(), value));
    assert_eq!(decode(&mut inputs, &report).unwrap(), expected);
}

#[test]
#[ignore = "needs the corpus"]
fn the_corpus_sidewinder_reports_signed_axes_a_hat_and_buttons() {
    for bytes in sidewinders() {
        let mut inputs = Inputs::new(Descriptor::parse(&bytes).unwrap(), Kind::Stick);
        let readings = decode(
            &mut inputs,
            &[1, 0x00, 0x02, 0x00, 0x02, 0x1f, 0x7f, 2, 0b10],
        )
        .unwrap();
        let expected = [
            ("x", 0.0),
            ("y", 1.0),
            ("twist", 1.0),
            ("throttle", 0.0),
            ("hat_x", 1.0),
            ("hat_y", 0.5),
            ("button1", 0.0),
            ("button2", 1.0),
        ];
        assert_eq!(
            readings[..8],
            expected.map(|(name, value)| (name.to_owned(), value))
        );
        assert_eq!(decode(&mut inputs, &[77; 9]), None);
    }
}

#[test]
#[ignore = "needs the corpus"]
fn the_corpus_sidewinder_gets_the_reports_that_its_descriptor_asks_for() {
    for bytes in sidewinders() {
        let reports = Reports::find(&Descriptor::parse(&bytes).unwrap()).unwrap();
        let log = Log::default();
        let mut pid = Pid::start(log.clone(), reports).unwrap();
        for (push, vibration) in [(-1.0, 0.0), (0.5, 0.25), (0.5, 0.25)] {
            pid.send(Force { push, vibration }).unwrap();
        }
        drop(pid);
        let mut sent = log.0.take();
        // On a busy machine an effect may have been renewed.
        let mut starts = std::collections::HashSet::new();
        sent.retain(|report| !report.ends_with("01 01") || starts.insert(report.clone()));
        let expected = [
            "0c 04",
            "0c 01",
            "0d ff",
            "01 01 00 00",
            "01 01 01 fa 00 00 00 00 00 ff 00 04 3f 00 00 00",
            "01 04 00 00",
            "01 02 04 fa 00 00 00 00 00 ff 00 04 3f 00 00 00",
            "05 01 00 00",
            "04 02 00 00 00 0a 00",
            "05 01 01 ff",
            "0a 01 01 01",
            "05 01 7f 00",
            "04 02 3f 00 00 0a 00",
            "0a 02 01 01",
            "0a 01 03 00",
            "0b 01",
            "0a 02 03 00",
            "0b 02",
        ];
        assert_eq!(sent, expected);
    }
}

#[test]
#[ignore = "needs the corpus"]
fn the_corpus_sidewinder_has_the_centring_spring_in_its_first_block_stopped() {
    for bytes in sidewinders() {
        let reports = Reports::find(&Descriptor::parse(&bytes).unwrap()).unwrap();
        let log = Log(Rc::default(), 1);
        let _pid = Pid::start(log.clone(), reports).unwrap();
        assert_eq!(log.0.borrow()[5], "0a 01 03 00");
    }
}

#[test]
fn an_ifeel_taps_with_the_vibration_and_is_then_left_alone() {
    let log = Log::default();
    let mut mouse = IFeel::new(log.clone());
    for vibration in [0.0, 0.5, 0.0, 0.0] {
        let push = 0.0;
        mouse.send(Force { push, vibration }).unwrap();
    }
    let expected = ["00 11 0a 7f 08 00 04 00", "00 11 0a 00 08 00 04 00"];
    assert_eq!(log.0.take(), expected);
}

#[test]
fn damaged_descriptors_and_reports_never_panic() {
    damage(&[PEDALS.to_vec()]);
}

#[test]
#[ignore = "needs the corpus"]
fn damaged_descriptors_from_the_corpus_never_panic() {
    damage(&sidewinders());
}

fn damage(samples: &[Vec<u8>]) {
    let mut random = fastrand::Rng::with_seed(4);
    let mut parsed = 0;
    for round in 0..1500 {
        let mut bytes = samples[round % samples.len()].clone();
        for _ in 0..random.usize(1..5) {
            let place = random.usize(..bytes.len());
            bytes[place] = random.u8(..);
        }
        let Ok(descriptor) = Descriptor::parse(&bytes) else {
            continue;
        };
        parsed += 1;
        if let Some(reports) = Reports::find(&descriptor) {
            let _ = Pid::start(Log::default(), reports);
        }
        let mut inputs = Inputs::new(descriptor, Kind::Stick);
        for length in 0..12 {
            let mut report = vec![1; length];
            random.fill(&mut report[length.min(1)..]);
            let readings = decode(&mut inputs, &report).unwrap_or_default();
            assert!(readings.iter().all(|(_, value)| value.is_finite()));
        }
    }
    assert!(parsed > 300, "only {parsed} got past the parser");
}
