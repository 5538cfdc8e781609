# SPDX-License-Identifier: GPL-3.0-or-later
"""names.py: the type and the rate in other programs' file names."""

from captures import CF32, COUNTS, CS16, FINE_UNITS, UNITS, CaptureCase
from gnuradio import gr_unittest
from support import COMMAND


class qa_file_names(CaptureCase):
    def test_other_programs_names(self):
        for names, data in {
            "complex": UNITS.astype("<f4"),
            "cf64 fc64": UNITS,
            "complex16s sc8 C8": (COUNTS // 256).astype("i1"),
            "complex16u uc8": (COUNTS // 256 + 128).astype("u1"),
            "complex32s sc16 C16": COUNTS,
            "complex32u cu16": (COUNTS + 32768.0).astype("<u2"),
            "cs32 sc32 c32": COUNTS.astype("<i4") << 16,
        }.items():
            for name in names.split():
                self.write({f"a.{name}": data.tobytes()})
                self.assert_reads(f"a.{name} --sample-rate 8k")

    def test_a_rate_in_an_rtl_433_name(self):
        for name, rate in {
            "g001_433.92M_250k": 250e3,
            "868MHz_1.024Msps": 1.024e6,
            "RTL-SDR-20240131_120000-433_92MHz-2_4MSps-2MHz": 2.4e6,
        }.items():
            self.write({f"{name}.cs16": CS16})
            self.assert_reads(f"{name}.cs16", rate=rate)
        for name in ("tone_10k.cs16", "2p4Msps.cs16", "2.4e6sps.cs16", "a_2_4Msps.cs16"):
            self.write({name: CS16})
            self.assert_one_line_error("--sample-rate", COMMAND, "differentiate", name)

    def test_of_several_rates_the_plainest_is_taken_and_any_doubt_is_told(self):
        for name, rate, warning in [
            ("lora_868M_125k_241ksps", 241e3, ""),
            ("lora_241ksps_868MHz_125k", 241e3, ""),
            ("lora_868M_125k_fs1.1M", 1.1e6, ""),
            ("a_fs48k_241ksps", 241e3, "it also has fs48k"),
            ("gmsk_8sps_241ksps", 241e3, ""),
            ("bpsk_1201sps_1.1Msps", 1.1e6, ""),
            ("g001_433.92M_251k_1201sps", 251e3, "it also has 1201sps"),
            ("lora_868M_125k_241000sps", 241e3, "it also has 125k"),
            ("lora_868M_251k_48ksps", 48e3, "it also has 251k"),
            ("g003_868.3M_1024k_8sps", 1024e3, ""),
            ("20240131_241ksps_241000sps", 241e3, ""),
            ("scale_100sps", 100, ""),
            ("gmsk_99sps", 99, "say 99 S/s, but 99sps may mean samples per symbol. --sample-rate"),
            ("a_2.1Msps_to_241ksps", 2.1e6, "2100000 S/s, but it also has 241ksps"),
            ("lora_868M_125k_2_4Msps", 125e3, "it also has 2_4Msps"),
            ("lora_868M_125k_300sps", 125e3, "it also has 300sps"),
        ]:
            self.write({f"{name}.cs16": CS16})
            self.assert_reads(f"{name}.cs16", warning, rate=rate)
            if warning:
                self.assert_reads(f"{name}.cs16 --sample-rate 8k")

    def test_satdumps_names_mean_i_and_q(self):
        name = "2023-11-05_12-30-00_8000SPS_137100000Hz"
        small = (COUNTS // 256).astype("i1").tobytes()
        for suffix, data in (("s16", CS16), ("s8", small), ("f32", CF32)):
            self.write({f"{name}.{suffix}": data})
            for flags in ("", "--channels 2 --iq", f"--format c{suffix}"):
                self.assert_reads(f"{name}.{suffix} {flags}")
        self.assertIn("1 real channel", self.cli(f"differentiate {name}.s16 --format s16").stdout)
        self.cli(f"demodulate {name}.s16")
        done = self.cli(f"differentiate {name}_fm.f32")
        self.assertEqual(("1 real channel" in done.stdout, done.stderr), (True, ""))

    def test_a_radios_name_on_real_samples_is_doubted(self):
        for name in ("metop_baseband.s16", "adc_1SPS_50Hz.s16", "noaa_137.1MHz.s16", "pass_IQ.S16"):
            self.write({name: CS16})
            done = self.cli(f"differentiate {name} --dt 1")
            self.assertIn("1 real channel", done.stdout)
            self.assertRegex(done.stderr, "may be cs16.* --format s16 or cs16 settles it")
            self.assert_reads(f"{name} --format cs16 --sample-rate 8k")
        self.write({"liquid.s16": CS16})
        self.assertEqual(self.cli("differentiate liquid.s16 --dt 1").stderr, "")
        done = self.python(COMMAND, "demodulate", "liquid.s16", "--dt", 1, fails=True)
        self.assertIn("give --channels 2 --iq", done.stderr)

    def test_a_gqrx_name_carries_the_rate(self):
        name = "gqrx_20240131_120000_433920000_1800000_fc.raw"
        FINE_UNITS.astype("f4").tofile(self.folder / name)
        self.assert_differentiates(name, FINE_UNITS, 1.8e6, is_complex=True)
        overridden = self.assert_differentiates(f"{name} --dt 1", FINE_UNITS, 1, is_complex=True)
        self.assertIn("says 1800000 S/s", overridden.stderr)


if __name__ == "__main__":
    gr_unittest.main()
