// A box over live video: `key` goes to the video line through a resistor and a diode.
//   syncsep export --core auto --genlock --input logic --clock 27M -o syncsep.v
module box (
    input  wire clk,        // 27 MHz
    input  wire rst,
    input  wire sync_in_n,  // asynchronous
    output reg  key
);
    wire        de;
    wire [11:0] x;
    wire [10:0] y;

    syncsep sync (
        .clk(clk), .rst(rst), .sync_in_n(sync_in_n), .gen_de(de), .gen_x(x), .gen_y(y)
    );

    always @(posedge clk)
        key <= !rst && de && x >= 64 && x < 160 && y >= 16 && y < 48;
endmodule
