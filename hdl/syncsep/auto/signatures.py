"""What the blocks tell one another. A member that says "now" is high for one sample."""

from amaranth.lib import enum, wiring
from amaranth.lib.wiring import Out

from .sizes import Sizes


class Zone(enum.Enum, shape=3):  # type: ignore[call-arg]
    """Where the signal is, against the slice. Distances are in heights of sync."""

    DROPOUT = 0  # two below it, which is deeper than any sync
    TIP = 1
    NEAR_SLICE = 2  # within a quarter, either side
    BLANKING = 4
    PICTURE = 6  # one above it
    FAR_ABOVE = 7  # four, which is over white


class Line(enum.Enum, shape=3):  # type: ignore[call-arg]
    """What a line was, at the place where its sync should be."""

    GOOD = 0  # a line sync
    MISSHAPEN = 1  # another pulse: an equalizer, a broad pulse, or a sync of a new width
    NOISY = 2  # the same, in a signal whose noise may explain that
    STATIC = 3  # a pulse in a burst of noise, which hides what it was
    # The rest had neither edge in place.
    MISSING = 4
    BLURRED = 5  # a pulse is there, but a click or an echo has moved its edges
    DROPOUT = 6  # in noise, or with the signal far below the tip
    BROAD = 7  # and the line held a broad pulse, or a dark picture


class Train(enum.Enum, shape=3):  # type: ignore[call-arg]
    """What the latest pulses were, wherever in the line they fell."""

    OTHER = 0  # too wide or too faint for line sync
    INVERTED = 1  # more than any vertical has, each over half a line long
    SYNCS = 4  # the last two may be line syncs
    STEADY = 6  # and four in a row were alike in width and spacing
    CERTAIN = 7  # five were, over more than a line, with none between the last two


class Rate(enum.Enum, shape=2):  # type: ignore[call-arg]
    """Of those pulses, against the oscillator's. It takes two intervals to show another."""

    UNSURE = 0
    SAME = 1
    SLOWER = 2
    FASTER = 3


class Slice(enum.Enum, shape=2):  # type: ignore[call-arg]
    """Where a trough starts, above the bottom of the last."""

    USUAL = 0  # a third of the way up, which is clear of noise
    HIGH = 1  # half, for tips that ripple or noise moves about
    LOW = 2  # a sixth, for porches that are brighter than the picture


#: From the sync slicer.
SLICED = wiring.Signature(
    {
        "in_pulse": Out(1),
        "zone": Out(Zone),
        "steep_edge": Out(1),  # now a pulse begins that is already at the tip, as no sine's is
        "leaves_tip": Out(1),  # now the signal rises from there through the slice, however briefly
    }
)

#: From the trough slicer.
TROUGHS = wiring.Signature(
    {
        "in_trough": Out(1),
        "under_a_quarter": Out(1),  # of the sync's height, as ripple on a vertical's tip is
    }
)


def levels_signature(sizes: Sizes) -> wiring.Signature:
    """From the level meter. Behind a logic input, only the first three say anything."""
    return wiring.Signature(
        {
            # Half of the sync's height above this line's tip, from just after `keys.around_sync`
            # until `sync.done`. The height is the mean, or the front porch's if that has fallen.
            "slice": Out(sizes.level),
            "height": Out(sizes.reported_level),
            "porches_read": Out(1),  # now, in a line that had a sync and a porch above it
            # This line's back porch, or its front porch if a burst or a pulse has lifted that. If
            # both are far from where the tip and the height put them, it is that level.
            "blanking": Out(sizes.level),
            "tip": Out(sizes.level),  # this line's own, whatever they are
            "porch": Out(sizes.level),
            "noise": Out(sizes.level),
            "noisy": Out(1),  # that is over a 6th of the height, so no one edge can be relied on
            "tip_rose": Out(1),  # by half of the height, so it may be a porch or the picture
            "tip_stepped": Out(1),  # the last sync's did that, or fell as far
            "height_fell": Out(1),  # the front porch is far too low, and the last line was in doubt
        }
    )


def search_signature(sizes: Sizes) -> wiring.Signature:
    """From acquisition: how the front end is to look for sync."""
    return wiring.Signature(
        {
            "band": Out(sizes.band),
            "band_changed": Out(1),  # now
            "band_suits": Out(1),  # the latest pulses' rate
            "expired": Out(1),  # now a try has found nothing
            "restart": Out(1),  # now the troughs are to be found afresh
            "looking": Out(1),  # a whole line has yet to pass since then
            "slice": Out(Slice),
            "narrow_troughs": Out(1),  # so they may be only the deepest part of a ghosted sync
        }
    )


def train_signature(sizes: Sizes) -> wiring.Signature:
    """From the frequency detector, about the latest pulses. Times are in samples."""
    return wiring.Signature(
        {
            "ends": Out(1),  # now one has ended, and the rest describe it
            "kind": Out(Train),
            "rate": Out(Rate),
            "elapsed": Out(sizes.period),  # since it began
            "interval": Out(sizes.period),  # from the one before
            "width": Out(sizes.width),
        }
    )


def flywheel_signature(sizes: Sizes) -> wiring.Signature:
    """From the line loop: the line that the oscillator is making."""
    return wiring.Signature(
        {
            "period": Out(sizes.fine_period),
            "width": Out(sizes.width),  # of its sync
            "narrow_sync": Out(1),  # under a 32nd of the line, as only HD's is
            "starts": Out(1),  # now sync should begin
            "next_line": Out(1),  # now `hsync_n` falls
            "reports": Out(1),  # now 3/8 of the line has passed
            "closes": Out(1),  # and now 3/4
            "mid_line": Out(1),  # from about a quarter of the line to three quarters
        }
    )


def replay_signature(sizes: Sizes) -> wiring.Signature:
    """From the edge finder, as it reads the stored samples again."""
    return wiring.Signature(
        {
            "place": Out(sizes.phase),
            "offset": Out(sizes.level.difference),  # of the sample there, above the slice
            "crosses": Out(1),  # the last time that it does is the line's start
        }
    )


#: From the timing generator: where the levels are read. They come whether or not there is sync.
KEYS = wiring.Signature(
    {
        "front_porch": Out(1),  # now the level filter holds the last of it
        "around_sync": Out(1),  # from then until a 16th of the way into the line
        "tip": Out(1),  # now it holds the middle of the sync
        "before_porch": Out(1),  # from then until it holds nothing but back porch
        "back_porch": Out(1),  # from then until it has been read
        "eighth": Out(1),  # now an eighth of the line has passed
    }
)

START_SECTOR = 2  # it begins with the line

#: From the timing generator: a line in halves and sixteenths, for timing vertical sync.
SECTORS = wiring.Signature(
    {
        "second_half": Out(1),  # from 3/8 to 7/8
        "tick": Out(1),  # now `second_half` has changed
        "sector_ends": Out(1),  # now, eight times from one tick up to the next
        "sector": Out(3),
    }
)

#: From the phase detector, about the line under way. The rest hold from `done` to the line's close.
SYNC = wiring.Signature(
    {
        "done": Out(1),  # now
        "present": Out(1),  # a pulse began or ended where sync should
        "in_place": Out(1),  # a pulse began where sync should
        "ordinary": Out(1),  # and it ended too, so it is no part of vertical sync
        "good": Out(1),  # and it had the sync's width
        "whole": Out(1),  # a pulse near there had that width, in place or not
        "early": Out(1),  # it began so soon that the front porch was misread
        "timed": Out(1),  # its leading edge is the line's time
    }
)

#: From the line classifier.
VERDICT = wiring.Signature(
    {
        "closes": Out(1),  # now the line does, and `kind` is final
        "kind": Out(Line),
        "static": Out(1),  # this line or the last is far noisier than the source usually is
        "overshoot": Out(1),  # what the loop has taken for sync is only a spike at its start
    }
)

#: From the lock detector: its state.
MODE = wiring.Signature(
    {
        "searching": Out(1),
        "aligning": Out(1),  # that, or the oscillator has just been set: no levels are known
        "learning": Out(1),  # the levels and the sync's width are rough
        "pulling_in": Out(1),  # the period is
        "coasting": Out(1),
        "signal_gone": Out(1),  # more lines were bad than a head switch and a vertical make
        "locked": Out(1),
    }
)

#: From the lock detector: what is to be done now.
ORDERS = wiring.Signature(
    {
        "wrap": Out(1),  # the oscillator, a sample after its line closes
        "set_phase": Out(1),  # with that: take the latest pulse for sync
        "set_period": Out(1),  # and its interval for the period
        "realign": Out(1),  # with both: take its width too, and forget the train
        "select_band": Out(1),
        "find_troughs": Out(1),  # a locked line had no sync, so they may soon be needed
        "progress": Out(1),  # start the search's time again
        "count_loss": Out(1),  # of lock
    }
)

#: From the field tracker.
VERTICAL = wiring.Signature(
    {
        "under_way": Out(1),  # the pulses of late outweigh the gaps between them
        "broad_pulse": Out(1),  # now they outweigh a line sync
        "interval": Out(1),  # from the start of vertical sync until the picture may begin
        "dark_picture": Out(1),  # an ordinary line's was taken for a pulse: the slice is too high
    }
)
