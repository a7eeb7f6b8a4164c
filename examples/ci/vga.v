// Stands for a design of your own: 640 x 480 timing, and a bench that dumps its syncs.
`timescale 1ns / 1ns
module vga (input wire clk, output reg hsync_n = 1, output reg vsync_n = 1);
    reg [9:0] x = 0, y = 400;

    always @(posedge clk) begin
        x <= x == 799 ? 0 : x + 1;
        if (x == 655) y <= y == 524 ? 0 : y + 1;
        hsync_n <= !(x >= 656 && x < 752);
        vsync_n <= !(y == 490 || y == 491);
    end
endmodule

module bench;
    reg clk = 0;
    wire hsync_n, vsync_n;
    vga timing (clk, hsync_n, vsync_n);

    always #20 clk = !clk;
    initial begin
        $dumpfile("vga.vcd");
        $dumpvars(0, hsync_n, vsync_n);
        #38_000_000 $finish;
    end
endmodule
