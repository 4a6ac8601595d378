/* Draws a ring, blurs it with a 3x3 kernel, and prints it as text. */
#include <stdio.h>

enum { WIDTH = 48, HEIGHT = 16, ROUNDS = 40 };

static unsigned char image[HEIGHT][WIDTH], blurred[HEIGHT][WIDTH];

static void draw_ring(int radius)
{
    for (int y = 0; y < HEIGHT; y++)
        for (int x = 0; x < WIDTH; x++) {
            int dx = x - WIDTH / 2, dy = 2 * (y - HEIGHT / 2) + 1;
            int d = dx * dx + dy * dy;
            image[y][x] = d < radius * radius && d > radius * radius / 3 ? 255 : 0;
        }
}

static void blur(void)
{
    static const int weight[3] = {1, 2, 1};

    for (int y = 0; y < HEIGHT; y++)
        for (int x = 0; x < WIDTH; x++) {
            int sum = 0;
            for (int j = -1; j <= 1; j++)
                for (int i = -1; i <= 1; i++)
                    if (y + j >= 0 && y + j < HEIGHT && x + i >= 0 && x + i < WIDTH)
                        sum += weight[j + 1] * weight[i + 1] * image[y + j][x + i];
            blurred[y][x] = sum / 16;
        }
}

int main(void)
{
    for (int round = 1; round <= ROUNDS; round++) {
        draw_ring(14 * round / ROUNDS);
        blur();
    }
    for (int y = 0; y < HEIGHT; y++) {
        for (int x = 0; x < WIDTH; x++)
            putchar(" .:-=+*#%@"[blurred[y][x] * 10 / 256]);
        putchar('\n');
    }
    return 0;
}
