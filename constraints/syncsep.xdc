# For an export with `--input logic`. The patterns find every instance, under any module name.

# The pin is asynchronous, and goes only to a two-stage synchronizer.
set_false_path -to [get_pins -hierarchical -filter {NAME =~ *sync_in_meta_reg/D}]
# With `--input hv`, use this in its place: the core's own synchronizer is then fed from clk.
# set_false_path -to [get_pins -hierarchical -filter {NAME =~ *hsync_in_meta_reg/D || NAME =~ *vsync_in_meta_reg/D}]

# The Verilog carries this attribute too. It keeps the two flip-flops side by side.
set_property ASYNC_REG TRUE [get_cells -hierarchical {*sync_in_meta_reg *sync_in_stable_reg}]

# For an export with `--bus-clock`; delete the part that yours does not need.
# Every path between clk and bus_clk must take less than a period of the faster. 4 ns suits 250 MHz.
# Do not cut the two clocks with set_clock_groups or set_false_path: those override this.
set_max_delay -datapath_only 4.0 \
    -from [get_cells -hierarchical {*bus_*_sent_reg*}] \
    -to [get_cells -hierarchical {*bus_*_meta_reg *bus_*_taken_reg*}]
set_property ASYNC_REG TRUE [get_cells -hierarchical {*bus_*_meta_reg *bus_*_stable_reg}]
