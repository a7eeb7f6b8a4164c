// Stands for a Tiny Tapeout project: tiles of all 64 colours at 640 x 480, on a TinyVGA Pmod.
`default_nettype none
module tt_um_example (
    input  wire [7:0] ui_in, uio_in,
    output reg  [7:0] uo_out,
    output wire [7:0] uio_out, uio_oe,
    input  wire       ena, clk, rst_n
);
    reg  [9:0] x, y;
    wire [1:0] r, g, b;
    wire hsync_n = !(x >= 656 && x < 752), vsync_n = !(y == 490 || y == 491);

    assign {r, g, b} = x < 640 && y < 480 ? ~{y[7:5], x[7:5]} : 6'd0;
    assign {uio_out, uio_oe} = 0;

    always @(posedge clk) begin
        x <= x == 799 ? 0 : x + 1;
        if (x == 655) y <= y == 524 ? 0 : y + 1;  // so that V changes with H
        if (!rst_n) {x, y} <= {10'd0, 10'd488};  // just before V, which halves the simulation
        uo_out <= {hsync_n, b[0], g[0], r[0], vsync_n, b[1], g[1], r[1]};
    end
endmodule
