/* Runs a sketch on a simulated Uno, no faster than real time.
 *
 *     simulated_uno SKETCH.elf DESCRIPTOR
 *
 * The UART is joined to the inherited DESCRIPTOR, such as the master of a pseudo-terminal. Each
 * pulse on pins 2 to 9 prints a line: the pin, then its start and its width in simulated
 * microseconds. A byte on standard input resets the board, and the end of input ends the run.
 */
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include <simavr/avr_ioport.h>
#include <simavr/avr_uart.h>
#include <simavr/sim_avr.h>
#include <simavr/sim_elf.h>

enum { CYCLES_PER_US = 16, SLICE_US = 1000 };

static avr_t *avr;
static int line, uart_is_full;
static avr_cycle_count_t rose_at[10];

static void on_pin(avr_irq_t *irq, uint32_t high, void *number) {
  const long pin = (long)number;
  if (high && !rose_at[pin]) {
    rose_at[pin] = avr->cycle;
  } else if (!high && rose_at[pin]) {
    printf("%ld %.2f %.2f\n", pin, (double)rose_at[pin] / CYCLES_PER_US,
           (double)(avr->cycle - rose_at[pin]) / CYCLES_PER_US);
    rose_at[pin] = 0;
  }
}

static void on_byte(avr_irq_t *irq, uint32_t value, void *unused) {
  const unsigned char byte = value;
  if (write(line, &byte, 1) < 0) return; /* nobody is listening */
}

static void on_flow(avr_irq_t *irq, uint32_t value, void *full) { uart_is_full = full != NULL; }

static void skip_sleep(avr_t *unused, avr_cycle_count_t cycles) {}

static void ignore_log(avr_t *unused, const int level, const char *format, va_list arguments) {}

static avr_irq_t *uart(int irq) { return avr_io_getirq(avr, AVR_IOCTL_UART_GETIRQ('0'), irq); }

static void reset(void) {
  uint32_t flags = 0; /* by default the UART echoes to the console, and naps when polled */
  avr_reset(avr);
  avr_ioctl(avr, AVR_IOCTL_UART_SET_FLAGS('0'), &flags);
  for (int pin = 0; pin < 10; pin++) rose_at[pin] = 0;
}

static long microseconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return now.tv_sec * 1000000 + now.tv_nsec / 1000;
}

int main(int count, char **arguments) {
  static elf_firmware_t firmware;
  avr_global_logger_set(ignore_log);
  if (count != 3 || elf_read_firmware(arguments[1], &firmware)) return 2;
  line = atoi(arguments[2]);
  fcntl(line, F_SETFL, O_NONBLOCK);
  fcntl(STDIN_FILENO, F_SETFL, O_NONBLOCK);

  avr = avr_make_mcu_by_name("atmega328p");
  avr_init(avr);
  firmware.frequency = CYCLES_PER_US * 1000000;
  avr_load_firmware(avr, &firmware);
  avr->sleep = skip_sleep;
  avr_irq_register_notify(uart(UART_IRQ_OUTPUT), on_byte, NULL);
  avr_irq_register_notify(uart(UART_IRQ_OUT_XON), on_flow, NULL);
  avr_irq_register_notify(uart(UART_IRQ_OUT_XOFF), on_flow, &uart_is_full);
  for (long pin = 2; pin <= 9; pin++) {
    avr_irq_t *irq = avr_io_getirq(avr, AVR_IOCTL_IOPORT_GETIRQ(pin < 8 ? 'D' : 'B'), pin % 8);
    avr_irq_register_notify(irq, on_pin, (void *)pin);
  }
  reset();

  for (long due = microseconds();;) {
    unsigned char byte;
    const ssize_t control = read(STDIN_FILENO, &byte, 1);
    if (control == 0) return 0;
    if (control > 0) reset();
    while (!uart_is_full && read(line, &byte, 1) == 1) avr_raise_irq(uart(UART_IRQ_INPUT), byte);

    const avr_cycle_count_t start = avr->cycle;
    while (avr->cycle < start + SLICE_US * CYCLES_PER_US) {
      if (avr_run(avr) == cpu_Crashed) return 1;
    }
    fflush(stdout);
    due += (avr->cycle - start) / CYCLES_PER_US;
    const long ahead = due - microseconds();
    if (ahead > 0) usleep(ahead);
    if (ahead < -50000) due = microseconds(); /* after a stall, do not race to catch up */
  }
}
