from pages.components.state import current_work

work = current_work()
