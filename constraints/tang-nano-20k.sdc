create_clock -period 37.037 [get_ports {clk}]
