# SPDX-License-Identifier: GPL-3.0-or-later
"""design() and design_low_noise(), and the checks on their arguments.

Both put their arguments in a Specification. design_for() checks it, and hands it to a search:
minimax.py for the shortest filter, fewest_adders.py for a shift-only one, or low_noise.py.
"""

from functools import lru_cache

from .. import _checks
from .._filter import Filter, Specification, with_origin
from .._messages import Message, Setting
from . import fewest_adders, low_noise, minimax
from .fixes import Use, safe_decimation
from .front_end import PYTHON
from .remarks import noise_remarks

FRACTION = Message("{@fraction}")
# Beyond these, float32 samples would hide the difference, and the solver loses its precision.
MIN_LOW_NOISE_ERROR, MAX_ATTENUATION = 1e-6, 140


def design(
    bandwidth: float, max_error: float, shift_only: bool = False, *, fs: float | None = None
) -> Filter:
    """The shortest filter whose relative error stays within max_error from 0 to bandwidth.

    With shift_only, the multiplier-free filter with the fewest adders that the search finds.
    A max_error of 0.01 is 1%. The result's gain is tuned to the passband. A request that cannot be
    met raises ValueError, with the best error found.

    With `fs`, the sample rate in Hz, the bandwidth is in Hz too, and the filter warns if it is run
    at another rate. Otherwise the bandwidth is a fraction of the sample rate.
    """
    return design_for(Specification(bandwidth, max_error, shift_only, fs))


def design_low_noise(
    bandwidth: float,
    max_error: float = 0.01,
    *,
    max_delay: int | None = None,
    stopband: float | None = None,
    attenuation: float = 60,
    shift_only: bool = False,
    decimation: int = 1,
    fs: float | None = None,
) -> Filter:
    """The filter with the least noise gain whose error stays within max_error up to bandwidth.

    It suits a slow, noisy signal. A ramp's slope is exact, unless the delay is too short to allow
    that as well as max_error. A request that cannot be met raises ValueError, and says what would
    meet it.

    Args:
        max_delay: the group delay in samples, up to 262,143. A longer one lets less noise through.
            The default is about fs / bandwidth, and more if the error or the stopband needs it. It
            is capped at 1023 * decimation, and a warning then names the delay to give. In a
            control loop, give a short one: it is a phase lag of 360 * f * delay / fs degrees.
        stopband: from here up, the response stays `attenuation` dB below the ideal response at
            `bandwidth`. It removes an interferer, such as mains hum.
        shift_only: round the taps to few fraction bits that still meet the request.
        decimation: that of the block which is to run the filter. The default delay is a multiple
            of it. The default stopband starts at the output's Nyquist frequency (half the output
            rate), which prevents aliasing.
        fs: the input's sample rate in Hz. `bandwidth` and `stopband` are then in Hz too, and the
            filter warns if it is run at another rate. Without it, they are fractions of that rate.
    """
    spec = Specification(bandwidth, max_error, shift_only, fs, True, decimation)
    found = design_for(
        spec._replace(max_delay=max_delay, stopband=stopband, attenuation=attenuation)
    )
    PYTHON.warn(noise_remarks(found, Use()), stacklevel=2)
    return found


def design_for(unchecked: Specification) -> Filter:
    """The filter, with the specification as its origin. The caller gives any warnings about it."""
    spec = checked(unchecked)
    if not spec.low_noise:
        return with_origin(_design_shortest(spec), spec)
    if (found := low_noise.search(spec)) is None:
        raise ValueError(low_noise.refusal(spec))
    return with_origin(found, spec)


def checked(unchecked: Specification) -> Specification:
    spec = _checked_passband(unchecked)
    return _checked_low_noise(spec) if spec.low_noise else spec


def _design_shortest(spec: Specification) -> Filter:
    """Returns the shortest filter, or with shift_only, the one with the fewest adders."""
    best = _search(spec.passband_edge, spec.max_error, spec.shift_only)
    if (reached := best.max_error(spec.passband_edge)) <= spec.max_error:
        return best
    longest = f"filter of up to {minimax.MAX_TAPS} taps"
    raise ValueError(
        Message(
            "no {searched} meets {error} over {band}: the best error found is {reached:.3g}, with "
            "{count} taps. Allow more error or narrow the passband",
            searched="shift-only filter searched" if spec.shift_only else longest,
            error=Setting("max_error", spec.max_error),
            band=Setting("bandwidth", spec.bandwidth, "Hz" if spec.sample_rate else ""),
            reached=reached,
            count=len(best.taps),
        )
    )


def _checked_passband(spec: Specification) -> Specification:
    if spec.sample_rate is not None:
        rate = _checks.positive("sample_rate", spec.sample_rate, "a rate in Hz")
        spec = spec._replace(sample_rate=rate)
    error = "a relative error (0.01 is 1%)"
    return spec._replace(
        bandwidth=_frequency("bandwidth", spec.bandwidth, 0, spec),
        max_error=_checks.between("max_error", spec.max_error, 0, 1, error),
        shift_only=_checks.flag("shift_only", spec.shift_only),
    )


def _checked_low_noise(spec: Specification) -> Specification:
    _checks.real("max_error", spec.max_error, MIN_LOW_NOISE_ERROR, 1)
    decimation, max_delay, stopband = spec.decimation, spec.max_delay, spec.stopband
    decimation = _checks.decimation(decimation)
    less = safe_decimation(spec)
    if spec.passband_edge >= 0.5 / decimation:
        allowed = (
            "below the output's Nyquist frequency (half the output rate), "
            f"{0.5 * spec.rate / decimation:g} {spec.unit}"
        )
        refusal = "{@bandwidth} must be {allowed}, got {value:g}. Narrow it, or give {less}"
        raise ValueError(Message(refusal, allowed=allowed, value=spec.bandwidth, less=less))
    if stopband is not None:
        stopband = _frequency("stopband", stopband, spec.bandwidth, spec)
    attenuation = _checks.real("attenuation", spec.attenuation, 0, MAX_ATTENUATION)
    if max_delay is not None:
        max_delay = _checks.whole("max_delay", max_delay, 1, spec.delay_limit)
    elif decimation > spec.delay_limit and not spec.kept_delay:
        raise ValueError(Message("no filter is long enough for that. Give {less}", less=less))
    return spec._replace(
        decimation=decimation, max_delay=max_delay, stopband=stopband, attenuation=attenuation
    )


def _frequency(name: str, value: float, above: float, spec: Specification) -> float:
    meaning = "in Hz" if spec.sample_rate else FRACTION
    number = _checks.between(name, value, above, spec.rate / 2, meaning)
    # Dividing by the rate can round a value onto a limit.
    _checks.between(name, number / spec.rate, above / spec.rate, 0.5, FRACTION)
    return number


# GRC repeats a request at every edit, also one that fails.
@lru_cache(maxsize=256)
def _search(bandwidth: float, max_error: float, shift_only: bool) -> Filter:
    """A filter that meets the request, or else the most accurate one that was tried."""
    method = fewest_adders if shift_only else minimax
    return method.search(bandwidth, max_error)
