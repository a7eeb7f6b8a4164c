# For an export with `--input logic`. Change the port's name to the one in your top.

# The pin is asynchronous, and goes only to a two-stage synchronizer.
set_false_path -from [get_ports {sync_in_n}]

# With `--input hv`, use this in its place.
# set_false_path -from [get_ports {hsync_in vsync_in}]

# For an export with `--bus-clock`; delete the part that yours does not need.
# Every path between clk and bus_clk must take less than a period of the faster. 4 ns suits 250 MHz.
# Do not cut the two clocks with set_clock_groups or set_false_path: those override this.
# get_registers is Quartus's; in another tool, use its query for flip-flops at any depth.
set syncsep_sent [get_registers {*bus_*_sent*}]
set syncsep_taken [get_registers {*bus_*_meta *bus_*_taken*}]
set_max_delay -from $syncsep_sent -to $syncsep_taken 4.0
set_false_path -hold -from $syncsep_sent -to $syncsep_taken
