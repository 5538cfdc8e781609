# SPDX-License-Identifier: GPL-3.0-or-later
"""Slow signals at high rates, each through one block that grcc generated."""

import numpy as np
from gnuradio import gr_unittest
from grc_files import FILTER, FLOAT, PHASE, SHIFT, GrcCase, block


class qa_grc_decimation(GrcCase):
    def decimated(self, name):
        return np.fromfile(self.folder / f"{name}_0", np.float32)

    def test_a_sensor_a_drifting_carrier_and_broadcast_fm(self):
        # A variable with the argument's name must not disturb the generated calls.
        self.blocks.append(block("decimation", "variable", value="48000 / 480"))
        t = np.arange(96_000) / 48e3
        sensor = 500 + np.sin(4 * np.pi * t) + np.sin(2 * np.pi * 1000 * t)
        fields = {"kind": "low_noise", "dt": "1/48e3", "initial": "hold"}
        self.chain("sensor", FLOAT, "ff", sensor, bandwidth_hz=5, decimation="decimation", **fields)

        t = np.arange(600_000) / 2.4e6
        carrier = np.exp(2j * np.pi * (300e3 * t + 200 * t**2))
        fields = {"kind": "low_noise", "samp_rate": 2.4e6, "deviation": 1, "delay": "2.4e6 / 40"}
        self.chain("drift", PHASE, "cf", carrier, bandwidth_hz=50, decimation=5000, **fields)

        t = np.arange(24_000) / 240e3
        fm = np.exp(1j * (60 * np.sin(2 * np.pi * 1e3 * t) + 0.2 * np.sin(2 * np.pi * 38e3 * t)))
        fields = {"samp_rate": 240e3, "decimation": 5}
        self.blocks.append(block("audio", FILTER, kind="low_noise", bandwidth=15e3, **fields))
        self.chain(
            "fm", PHASE, "cf", fm, kind="variable", expression="audio", deviation=75e3, **fields
        )

        printed = self.compile_and_run("print(top.sensor.delay(), top.fm.delay())")
        self.assertEqual(printed, "9600 45\n")
        t = np.arange(960) / 480 - 0.2
        self.assert_close(
            self.decimated("sensor")[200:], 4 * np.pi * np.cos(4 * np.pi * t[200:]), 0.01
        )
        t = np.arange(120) / 480 - 0.025
        np.testing.assert_allclose(self.decimated("drift")[25:], 300e3 + 400 * t[25:], 0, 0.5)
        t = (np.arange(4800) - 9) / 48e3
        self.assert_close(self.decimated("fm")[20:], 0.8 * np.cos(2 * np.pi * 1e3 * t[20:]), 0.01)

    def test_a_capped_delay_and_a_mismatch_are_logged_once_and_still_run(self):
        self.blocks += [
            block("hz", "variable", value=800),
            block("filt", FILTER, kind="low_noise", bandwidth="hz", decimation=4, shift_only=True),
        ]
        x, uses = np.arange(2100), {"kind": "variable", "expression": "filt"}
        self.chain("capped", FLOAT, "ff", x, kind="low_noise", bandwidth_hz="4 + 0 * hz")
        self.chain("slower", FLOAT, "ff", x, dt=1 / 320, decimation=4, **uses)
        self.chain("undecimated", SHIFT, "ss", x, **uses)
        self.chain("suited", FLOAT, "ff", x, decimation=4, **uses)
        logged = self.compile_and_run("top.set_hz(700); top.set_hz(600)").splitlines()
        self.assertEqual(len(logged), 2, logged)
        for line, expected in zip(
            sorted(logged),
            (
                "capped :warning: the delay is capped at 1023 .* Give Delay 8000",
                "slower :warning: .* made for 32000 S/s.* Sample Rate 320,",
            ),
            strict=True,
        ):
            self.assertRegex(line, expected)
        self.assert_close(self.decimated("capped")[-1], 32000, 1e-5)
        self.assert_close(self.decimated("suited")[-1], 32000, 1e-5)


if __name__ == "__main__":
    gr_unittest.main()
